// The messages of the HTTP API that the client's methods take and give. /openapi.json explains each field.
// Times are RFC 3339, by the server's clock.

export interface Place { lon: number; lat: number; heading?: number; node?: string }
/** A place as a request gives it: a position, or a node of the map. */
export type PlaceQuery = Place | { node: string };

export interface Session {
  role: "admin" | "dispatcher" | "driver" | "rider";
  subject: string; expires_at: string; time: string; region: string;
  tiles?: Tiles; map_credit?: string; demo?: boolean; has_vehicle?: boolean;
}
export interface Tiles { url: string; credit?: string }

export interface Fix extends Place { vehicle?: string; time?: string; speed?: number; accuracy?: number; clock_offset_seconds?: number }
export interface FixesTaken { accepted: number; rejected: RejectedFix[] }
export interface RejectedFix { index: number; reason: string }

/** Later releases may add causes, so show the text of an unknown one. */
export type Cause =
  | "silent" | "stuck" | "no_way" | "late" | "not_picked_up" | "passed_dropoff" | "stranded"
  | "cancelled" | "reassigned" | "handed_back" | "breakdown" | "stop_moved" | (string & {});
export interface Trouble { cause: Cause; since: string; text: string }
export interface Notice { cause: Cause; time: string; text: string; ride?: string; task?: string; vehicle?: string }

export interface RideRequest {
  pickup: PlaceQuery; dropoff: PlaceQuery; seats?: number; shared?: boolean; tags?: string[]; pickup_at?: string;
  max_wait_seconds?: number; max_delay_seconds?: number; max_walk_meters?: number; rider?: string;
}
export interface Quote {
  available: boolean; pickup: Place; dropoff: Place; direct_seconds: number; time: string;
  vehicle?: string; pickup_eta?: string; dropoff_eta?: string;
}
export type RideState = "searching" | "offered" | "assigned" | "arrived" | "onboard" | "complete" | "cancelled" | "unserved";
export interface Ride {
  id: string; state: RideState; rider?: string; vehicle: string; pickup: Place; dropoff: Place;
  seats: number; shared: boolean; tags?: string[]; walk?: Walk; pinned?: boolean; reserved?: boolean;
  requested_at: string; pickup_at?: string; direct_seconds: number; max_wait_seconds: number; max_delay_seconds: number;
  pickup_by: string; dropoff_by: string; pickup_eta: string | null; dropoff_eta: string | null;
  late?: boolean; renewed?: boolean; trouble?: Trouble; notice?: Notice; rescues?: number;
  arrived_at?: string; no_show_from?: string; picked_up_at?: string; ended_at?: string; reason?: string;
}
export interface Walk { max_meters: number; origin: Place; destination: Place; to_pickup: Stroll; from_dropoff: Stroll; there_at?: string }
export interface Stroll { meters: number; seconds: number }

export type TaskState = "searching" | "offered" | "assigned" | "complete" | "cancelled" | "expired";
export interface Area { center?: Place; radius_meters?: number; polygon?: unknown }
export interface Task {
  id: string; state: TaskState; title: string; area: Area; deadline: string; dwell_seconds: number; workers: number; tags?: string[];
  vehicles: string[]; results: TaskResult[]; result?: unknown; created_at: string; ended_at?: string;
}
export interface TaskResult { vehicle: string; time: string; result?: unknown }

export interface VehicleSettings {
  seats?: number; tags?: string[]; online?: boolean; auto_accept?: boolean; auto_move?: boolean;
  destination?: PlaceQuery | Record<string, never>; rho?: number;
  label?: string; plate?: string; driver_name?: string; managed?: boolean;
}
export interface Vehicle {
  id: string; seats: number; free_seats: number; tags: string[]; online: boolean; auto_accept: boolean; auto_move?: boolean;
  label?: string; plate?: string; driver_name?: string; managed?: boolean; removed?: boolean;
  destination?: Place; rho?: number; journey?: Journey; position: (Fix & { time: string }) | null; plan: Stop[]; move_to?: Place;
  fences?: string[]; ready_at?: string; trouble?: Trouble; notices?: Notice[];
}
export interface Journey { origin: Place; direct_seconds: number; passed: Place; spent_seconds: number }
export interface Stop {
  kind: "pickup" | "dropoff" | "task";
  ride?: string; task?: string; place: Place; seats?: number; not_before?: string; by: string; eta?: string; dwell_seconds?: number;
}
export interface Offer {
  id: string; state: "open" | "accepted" | "declined" | "expired" | "withdrawn"; vehicle: string; ride?: string; task?: string;
  transfer?: boolean; expires_at: string; added_seconds: number; plan?: Stop[]; reason?: string;
}

export interface Crossing { fence: string; vehicle: string; inside: boolean; place: Place; time: string }
/** It holds each thing that it changed, whole. */
export interface Event { type: string; time: string; ride?: Ride; task?: Task; vehicle?: Vehicle; offer?: Offer; crossing?: Crossing }

/** What a driver reports, or a dispatcher for them. The other fields are the request's body. */
export type Step =
  | { ride: string; verb: "arrive" | "pickup" | "dropoff" }
  | { ride: string; verb: "cancel"; reason?: string; if_state?: RideState }
  | { ride: string; verb: "abort"; reason?: string }
  | { ride: string; verb: "assign"; vehicle: string; force?: boolean }
  | { task: string; verb: "complete"; result?: unknown; vehicle?: string }
  | { task: string; verb: "cancel"; vehicle?: string };

// The messages of the HTTP API, as far as the pages read them. /openapi.json has them whole.

/** A longitude and a latitude. */
type LonLat = [number, number];

declare namespace Api {
  interface Place { lon: number; lat: number; heading?: number; node?: string }
  interface Line { coordinates: LonLat[] }
  interface Route { seconds: number; meters: number; geometry: Line }
  interface Tiles { url: string; credit?: string }

  interface Session {
    role: "admin" | "dispatcher" | "driver" | "rider";
    subject: string; time: string; region: string; tiles?: Tiles; map_credit?: string; demo?: boolean; has_vehicle?: boolean;
  }

  interface Road { name?: string; rank: number; one_way?: boolean; line: number[] }
  interface RoadSheet { bounds: [number, number, number, number]; roads: Road[]; complete: boolean }
  interface PacedRun { pace: "faster" | "slower" | "slow" | "jammed"; rank: number; side?: number; line: number[] }
  interface SpeedSheet { runs: PacedRun[]; complete: boolean }
  interface Street { name: string; place: Place; edges: { from: string; to: string }[]; geometry: Line }
  interface Report { name: string; edges: number; expires_at?: string; street: string; closed: LonLat[][]; changed: LonLat[][] }

  type RideState = "searching" | "offered" | "assigned" | "arrived" | "onboard" | "complete" | "cancelled" | "unserved";
  interface Ride {
    id: string; state: RideState; rider?: string; vehicle: string; pickup: Place; dropoff: Place;
    seats: number; shared: boolean; tags?: string[]; late?: boolean; reason?: string;
    direct_seconds: number; pickup_by: string; dropoff_by: string; pickup_eta: string | null; dropoff_eta: string | null;
    requested_at: string; pickup_at?: string; arrived_at?: string; picked_up_at?: string; ended_at?: string;
  }
  interface RideRow {
    id: string; state: RideState; vehicle?: string; rider?: string; from: string; to: string; pickup: LonLat;
    since: string; eta?: string; ended_at?: string; late?: boolean; after?: string;
  }
  interface Quote { available: boolean; direct_seconds: number; time: string; vehicle?: string; pickup_eta?: string; dropoff_eta?: string }

  type TaskState = "searching" | "offered" | "assigned" | "complete" | "cancelled" | "expired";
  interface Area { center?: Place; radius_meters?: number; polygon?: unknown }
  interface Task {
    id: string; state: TaskState; title: string; area: Area; deadline: string; dwell_seconds: number; workers: number;
    vehicles: string[]; results: { vehicle: string; time: string; result?: unknown }[]; created_at: string; ended_at?: string;
  }

  interface Settings { seats?: number; tags?: string[]; online?: boolean; auto_accept?: boolean; auto_move?: boolean; destination?: Place; rho?: number }
  interface Vehicle extends Settings {
    id: string; seats: number; free_seats: number; online: boolean; position: (Place & { time: string }) | null; plan: Stop[];
  }
  type VehicleState = "offline" | "silent" | "idle" | "fetching" | "carrying" | "working";
  interface VehicleRow { number: number; id: string; state: VehicleState; seats: number; taken: number }
  interface Stop { kind: "pickup" | "dropoff" | "task"; ride?: string; task?: string; place: Place; seats?: number; by: string; eta?: string }
  interface Leg { stop?: Stop; street: string; route?: Route; title?: string; rider?: string; arrived?: boolean }
  interface Offer { id: string; state: string; vehicle: string; ride?: string; task?: string; expires_at: string; added_seconds: number }
  interface OfferedLegs extends Offer { legs: Leg[] }
  interface Itinerary { time: string; vehicle: Vehicle; legs: Leg[]; offers: OfferedLegs[] }
  interface NearVehicle { id: string; seconds: number }
  interface Watch { id: string; vehicles: NearVehicle[] }

  interface Event { type: string; time: string; ride?: Ride }
  interface Figures {
    waiting: number; unassigned: number; aboard: number; occupancy: number | null;
    served: number; unserved: number; mean_wait_seconds: number | null; late: number; on_time_share: number | null;
    history: { step_seconds: number } & Record<"waiting" | "served" | "mean_wait_seconds" | "occupancy" | "on_time_share", (number | null)[]>;
  }
  interface Frame { time: string; vehicles?: VehicleRow[]; moves?: number[]; rides?: RideRow[]; tasks?: Task[]; figures?: Figures; traffic?: boolean }

  interface Directory { name: string; places: number }
  interface Upload { places: number; skipped: { row: number; reason: string }[]; skipped_rows: number }
  interface Listed extends Place { id: string; attributes?: Record<string, unknown> }
  interface Meeting extends Listed { seconds: number; each: number[] }
}

// The messages of the HTTP API: the client's, and the others as far as the pages read them. /openapi.json has them whole.

/** A longitude and a latitude. */
type LonLat = [number, number];

declare namespace Api {
  type Area = import("../../../../clients/js/messages.js").Area;
  type Cause = import("../../../../clients/js/messages.js").Cause;
  type Event = import("../../../../clients/js/messages.js").Event;
  type Notice = import("../../../../clients/js/messages.js").Notice;
  type Offer = import("../../../../clients/js/messages.js").Offer;
  type Place = import("../../../../clients/js/messages.js").Place;
  type Quote = import("../../../../clients/js/messages.js").Quote;
  type Ride = import("../../../../clients/js/messages.js").Ride;
  type RideState = import("../../../../clients/js/messages.js").RideState;
  type Session = import("../../../../clients/js/messages.js").Session;
  type Settings = import("../../../../clients/js/messages.js").VehicleSettings;
  type Stop = import("../../../../clients/js/messages.js").Stop;
  type Task = import("../../../../clients/js/messages.js").Task;
  type TaskState = import("../../../../clients/js/messages.js").TaskState;
  type Tiles = import("../../../../clients/js/messages.js").Tiles;
  type Trouble = import("../../../../clients/js/messages.js").Trouble;
  type Vehicle = import("../../../../clients/js/messages.js").Vehicle;

  interface Line { coordinates: LonLat[] }
  interface Route { seconds: number; meters: number; geometry: Line }

  interface Road { name?: string; rank: number; one_way?: boolean; line: number[] }
  interface RoadSheet { bounds: [number, number, number, number]; roads: Road[]; complete: boolean }
  interface PacedRun { pace: "faster" | "slower" | "slow" | "jammed"; rank: number; side?: number; line: number[] }
  interface SpeedSheet { runs: PacedRun[]; complete: boolean }
  interface Street { name: string; place: Place; edges: { from: string; to: string }[]; geometry: Line }
  interface Report { name: string; edges: number; expires_at?: string; street: string; closed: LonLat[][]; changed: LonLat[][] }

  interface RideRow {
    id: string; state: RideState; vehicle?: string; rider?: string; from: string; to: string; pickup: LonLat;
    since: string; eta?: string; ended_at?: string; after?: string; reserved?: boolean; trouble?: Trouble;
  }

  type VehicleState = "offline" | "silent" | "idle" | "fetching" | "carrying" | "working";
  interface VehicleRow { number: number; id: string; state: VehicleState; seats: number; taken: number }
  interface Turn { type: string; modifier: string; exit?: number; street: string; meters: number }
  interface Leg {
    stop?: Stop; street: string; cross_street?: string; route?: Route; turns?: Turn[]; title?: string; rider?: string;
    arrived?: boolean; tags?: string[]; private?: boolean; pickup_at?: string; no_show_from?: string;
  }
  interface OfferedLegs extends Offer { legs: Leg[] }
  interface Itinerary { time: string; vehicle: Vehicle; legs: Leg[]; move_to?: Leg; offers: OfferedLegs[] }
  interface NearVehicle { id: string; seconds: number }
  interface Watch { id: string; vehicles: NearVehicle[] }

  interface Figures {
    waiting: number; unassigned: number; aboard: number; occupancy: number | null;
    served: number; unserved: number; mean_wait_seconds: number | null; late: number; on_time_share: number | null;
    history: { step_seconds: number } & Record<"waiting" | "served" | "mean_wait_seconds" | "occupancy" | "on_time_share", (number | null)[]>;
  }
  type VehicleNews = Pick<Vehicle, "label" | "plate" | "driver_name" | "trouble" | "removed">;
  interface Frame { time: string; vehicles?: (VehicleRow & VehicleNews)[]; moves?: number[]; rides?: RideRow[]; tasks?: Task[]; figures?: Figures; traffic?: boolean }

  interface Directory { name: string; places: number }
  interface Upload { places: number; skipped: { row: number; reason: string }[]; skipped_rows: number }
  interface Listed extends Place { id: string; attributes?: Record<string, unknown> }
  interface Meeting extends Listed { seconds: number; each: number[] }
}

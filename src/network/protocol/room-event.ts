import * as v from 'valibot';
import { targetSchema, stateSchema, valueSchema } from './messages.js';
import { peersSchema } from './people.js';
import { planGroupSchema } from './plans.js';

/** What a SuperParameter follows on one hub, with its state if its owner is not shared. */
const assignmentEventSchema = v.object({
  ...targetSchema.entries,
  /** Of two, the one after more reassignments is the later; then the one after more writes; then the hub's id decides. */
  version: v.tuple([v.number(), v.number(), v.string()]),
  state: v.optional(stateSchema),
});

export const roomEventSchema = v.object({
  path: v.string(),
  fired: v.optional(v.number()),
  /** With `fired`, an event's payload. */
  event: v.optional(valueSchema),
  /** The way to the value in the same step. */
  ramp: v.optional(planGroupSchema),
  held: v.optional(v.boolean()),
  withdrawn: v.optional(v.boolean()),
  /** One that no store keeps, such as an output's or a momentary's. */
  value: v.optional(valueSchema),
  taps: v.optional(v.number()),
  assigned: v.optional(assignmentEventSchema),
  /** The path that the value in the same step was worked out from. */
  derivedFrom: v.optional(v.string()),
  /** Under the empty path, who is connected to the hub. */
  peers: v.optional(peersSchema),
});

export type AssignmentEvent = v.InferOutput<typeof assignmentEventSchema>;
/** What the other hubs of a room hear once, and no store keeps. */
export type RoomEvent = v.InferOutput<typeof roomEventSchema>;

/**
 * Writes, ramps and fades at a set time, and automation.
 * @module parasync/time
 */
export { audioClock, type AudioTime } from './audio-clock.js';
export { Automation, type AutomationOptions, type PlayOptions } from './automation/automation.js';
export type { AutomationData, AutomationSource, StoredPoint } from './automation/format.js';
export type { AutomationMode } from './automation/track.js';
export type { Outcome, PlanEntry, Planned } from './entry.js';
export type { PlannedFade } from './fade.js';
export { planOf } from './plan-of.js';
export { Timeline, type FadeOptions, type RampOptions, type SetOptions, type TimelineOptions } from './timeline.js';
export type { Curve } from './way.js';

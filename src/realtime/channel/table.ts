// The table tells the audio side what is modulated by what. Each of its numbers is a slot, and so arrives with the batch
// that changed it. After the header come the signals, each after all that it needs, and then the inputs.

/** Changes with any number but the two times. */
export const REVISION = 0;
export const SIGNAL_COUNT = 1;
/** What is added to the bridge's clock to get the modulation's, or NaN where the bridge has none. */
export const CLOCK_OFFSET = 2;
/** The modulation's time at the last poll, for blocks that have no time of their own. */
export const POLL_TIME = 3;
export const HEADER_FIELDS = 4;

export const SIGNAL_FIELDS = 8;
/** A parameter's slot, or one of the two kinds below. */
export const KIND = 0;
export const LFO = -1;
/** The audio side lacks it, and is given what the main thread hears. */
export const GIVEN = -2;
/** Of a parameter. An input is named by its index, or -1. */
export const ANCHOR = 1;
export const FIRST_INPUT = 2;
export const IS_SOURCE = 3;
/** Of an LFO. The first three are indexes of signals. */
export const RATE = 1;
export const SHAPE = 2;
export const ANGLE = 3;
export const SEED = 4;
export const LOCKED_RATE = 5;
export const EPOCH = 6;
export const RESTARTS = 7;
/** Of what is given. */
export const NUMBER = 1;
export const LEVEL = 2;

export const INPUT_FIELDS = 3;
export const SOURCE = 0;
export const DEPTH = 1;
export const NEXT_INPUT = 2;

/** A route may bring a target, a depth, and an LFO with three parameters. The rest is for those bound to targets. */
export const SIGNALS_A_ROUTE = 8;

export function firstInputOf(routes: number): number {
  return HEADER_FIELDS + routes * SIGNALS_A_ROUTE * SIGNAL_FIELDS;
}

export function tableSizeOf(routes: number): number {
  return routes && firstInputOf(routes) + routes * INPUT_FIELDS;
}

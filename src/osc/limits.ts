/** Each of these is in docs/reference/limits.md. */
export const MAX_BUNDLE_DEPTH = 8;
export const MAX_WAITING_BUNDLES = 1000;
export const MAX_WAITING_BYTES = 4 * 2 ** 20;
export const MAX_DATAGRAM_BYTES = 65_507;
export const MAX_FRAME_BYTES = 2 ** 20;
/** For TCP and for WebSocket, each. */
export const MAX_CLIENTS = 64;
export const MAX_HTTP_CONNECTIONS = 256;
export const MAX_LISTENED_PATHS = 100_000;
export const MAX_LISTENED_CHARACTERS = 8 * 2 ** 20;
export const MAX_REPLY_SENDERS = 64;
export const MAX_SENDERS = 256;
export const MAX_PATTERN_LENGTH = 1024;
/** What the patterns of one packet may cost: comparisons of a character with a character, and parameters found. */
export const MAX_PATTERN_STEPS = 50_000_000;
export const MAX_PATTERN_MATCHES = 200_000;
/** Firings and presses that wait for one peer. */
export const MAX_WAITING_EVENTS = 1000;
/** The addresses of disposed parameters at which a peer is told of a successor. */
export const MAX_REMOVED_ADDRESSES = 100_000;
/** With this much unsent, a connection gets no more values until it has caught up. */
export const CONGESTED_BYTES = 2 ** 18;
/** Notices about the tree cannot be merged, so a client with this much unsent is dropped. */
export const MAX_UNSENT_BYTES = 16 * 2 ** 20;
/** With this much unsent over all HTTP replies, a request is told to come again. */
export const MAX_UNSENT_REPLY_BYTES = 64 * 2 ** 20;
/** The bytes that an unknown sender may get for each that it sent. Its address may be forged. */
export const REPLY_FACTOR = 4;

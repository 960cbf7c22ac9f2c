/**
 * The hub that orders and stores the writes of many clients. Node only.
 * @module parasync/hub
 */
export { createRequestGuard, type AccessOptions } from './gate.js';
export type { StoreOptions } from '../stores/choose.js';
export { startHub, type Hub, type HubHealth, type HubOptions } from './start.js';
export type { User } from './users.js';

/**
 * The client of a hub, and sync between workers and tabs without a server. For browsers and Node.
 * @module parasync/network
 */
export { connect } from './client/connect.js';
export type { Connection, ConnectionState, ConnectionStatus, ConnectOptions } from './client/connection.js';
export type { SharingOptions } from './client/replica.js';
export { share, type AcceptOptions, type SharedRegistry, type ShareOptions } from './local/share.js';
export { syncTabs, type SyncTabsOptions } from './local/tabs.js';
export type { Peer } from './protocol/people.js';
export type { SyncPort } from './protocol/port.js';

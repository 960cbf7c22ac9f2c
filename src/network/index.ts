/**
 * The client of a hub, for browsers and Node.
 * @module parasync/network
 */
export { connect, type Connection, type ConnectionStatus, type ConnectOptions } from './client/connection.js';
export type { SharingOptions } from './client/replica.js';

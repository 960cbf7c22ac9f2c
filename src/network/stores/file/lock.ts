// A hub holds its file by listening on a socket beside it. The system closes that when the process ends, however it
// ends, so no process id and no timeout has to tell a live holder from a dead one, even between containers.
//
// Each hub listens under a name of its own first, and only then looks for others. Of two that start together, at least
// one therefore sees the other, and nobody ever takes over a name that another may be taking too.
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, open, readdir, rm, symlink } from 'node:fs/promises';
import { connect, createServer, type Server } from 'node:net';
import { hostname, tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode, ignoring } from './disk.js';

/** macOS has room for 103 bytes in a socket's path, and Linux for 107. */
const MAX_SOCKET_PATH = 100;
const MAX_NAME = 20;
const REPLY_MS = 1000;
const ATTEMPTS = 20;
/** The reply of a hub that is still looking for others. */
const STARTING = 'a hub that is starting';
const SILENT = 'a process that does not answer';

export class InUseError extends Error {
  constructor(readonly holder: string) {
    super(`it is in use by ${holder}`);
  }
}

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

/** Calls `use` with a path to the same place that is short enough for a socket. */
async function withShortPath<Result>(path: string, use: (path: string) => Promise<Result>): Promise<Result> {
  if (Buffer.byteLength(path) <= MAX_SOCKET_PATH) return use(path);
  if (process.platform === 'linux') {
    const folder = await open(dirname(path), 'r');
    return use(`/proc/self/fd/${folder.fd}/${basename(path)}`).finally(() => folder.close());
  }
  const scratch = await mkdtemp('/tmp/parasync-');
  try {
    await symlink(dirname(path), join(scratch, 'to'));
    return await use(join(scratch, 'to', basename(path)));
  } finally {
    await rm(scratch, { recursive: true });
  }
}

/** Who listens there, or undefined if nobody does. */
function askHolder(path: string): Promise<string | undefined> {
  return new Promise((resolve) => {
    let reply = '';
    const socket = connect(path).setEncoding('utf8');
    socket.setTimeout(REPLY_MS, () => (resolve(SILENT), socket.destroy()));
    socket.on('data', (text) => (reply = (reply + text).slice(0, 200)));
    // A hub that gives way hangs up on those who are waiting.
    socket.on('end', () => resolve(reply || STARTING));
    socket.on('error', (error) => {
      const isDead = hasCode(error, 'ECONNREFUSED', 'ENOENT', 'ENOTSOCK');
      resolve(isDead ? undefined : hasCode(error, 'ECONNRESET') ? STARTING : SILENT);
    });
  });
}

/** The sole right to write a file, among the hubs of one machine. */
export class FileLock {
  private reply = STARTING;
  private server: Server | undefined;
  private socketFile: string | undefined;
  private readonly prefix: string;

  constructor(private readonly path: string) {
    const name = basename(path);
    this.prefix = `${Buffer.byteLength(name) > MAX_NAME ? digest(name) : name}.lock-`;
  }

  /** Throws `InUseError` if a hub has the file. It needs no right to write. */
  async checkIsFree(): Promise<void> {
    const holder = await this.findHolder(dirname(this.path), this.prefix).catch(() => undefined);
    if (holder) throw new InUseError(holder);
  }

  /** Throws `InUseError` if another hub has the file. */
  async acquire(): Promise<void> {
    if (this.server) return;
    try {
      if (process.platform === 'win32') await this.claimPipe();
      else {
        await this.claimIn(dirname(this.path), this.prefix).catch((error) => {
          if (error instanceof InUseError) throw error;
          // FAT, SMB and some shared folders cannot hold a socket.
          return this.claimIn(tmpdir(), `parasync-${digest(this.path)}.lock-`);
        });
      }
    } catch (error) {
      await this.release();
      throw error;
    }
    this.reply = `process ${process.pid} on ${hostname()}, since ${new Date().toISOString()}`;
  }

  async release(): Promise<void> {
    const { server, socketFile } = this;
    this.server = this.socketFile = undefined;
    this.reply = STARTING;
    server?.close();
    if (socketFile) await rm(socketFile, { force: true }).catch(() => undefined);
  }

  private async listen(path: string): Promise<void> {
    const server = createServer((socket) => {
      socket.on('error', () => undefined).end(this.reply, () => socket.destroy());
    });
    // Every user may ask who it is. `exclusive` keeps the socket out of the primary process under node:cluster.
    await once(server.listen({ path, exclusive: true, readableAll: true, writableAll: true }), 'listening');
    this.server = server.unref().on('error', () => undefined);
  }

  /** A named pipe has one owner, and leaves nothing behind. */
  private async claimPipe(): Promise<void> {
    const pipe = `\\\\.\\pipe\\parasync-${digest(this.path.toLowerCase())}`;
    await this.listen(pipe).catch(ignoring('EADDRINUSE'));
    if (!this.server) throw new InUseError((await askHolder(pipe)) ?? SILENT);
  }

  private async claimIn(folder: string, prefix: string): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      const own = prefix + randomBytes(6).toString('hex');
      await this.release();
      this.socketFile = join(folder, own);
      // A socket that another hub tries just before it listens is taken for a dead one, and removed.
      await withShortPath(this.socketFile, (path) => this.listen(path)).catch(ignoring('ENOENT'));
      const holder = await this.findHolder(folder, prefix, own);
      if (!holder && (await readdir(folder)).includes(own)) return;
      await this.release();
      if (attempt === ATTEMPTS && !holder) throw new Error(`no socket can be made in ${folder}`);
      if (holder && (holder !== STARTING || attempt === ATTEMPTS)) throw new InUseError(holder);
      await sleep(Math.random() * 10 * attempt);
    }
  }

  /** Removes the sockets of dead hubs on its way. */
  private async findHolder(folder: string, prefix: string, own?: string): Promise<string | undefined> {
    const names = (await readdir(folder)).filter(
      (name) => name !== own && name.startsWith(prefix) && /^[\da-f]{12}$/.test(name.slice(prefix.length)),
    );
    const holders = await Promise.all(
      names.map(async (name) => {
        const holder = await withShortPath(join(folder, name), askHolder);
        if (!holder) await rm(join(folder, name), { force: true }).catch(() => undefined);
        return holder;
      }),
    );
    return holders.find((holder) => holder && holder !== STARTING) ?? holders.find(Boolean);
  }
}

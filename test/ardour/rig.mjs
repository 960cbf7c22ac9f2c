// A real Ardour without a window, for tests and benchmarks. It listens on port 3818 of every interface, so it runs in a
// network namespace of its own. A Unix socket leads out of that, and a loopback port leads to the socket.
import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { WebSocket } from 'ws';

const HOME = '/usr/lib/ardour7';
const ISOLATED = ['--user', '--map-root-user', '--net', '--pid', '--kill-child'];
const VST_FILES = { '3 Band EQ': '3BandEQ-vst.so', MVerb: 'MVerb-vst.so' };
/** This device feeds a sine wave to each track that monitors its input. */
const SINE = 'AudioEngine:set_backend("None (Dummy)", "", ""):set_device_name("Sine Wave")';

export const canIsolate = () => spawnSync('unshare', [...ISOLATED, 'true']).status === 0;

function relayTo(...target) {
  const sockets = new Set();
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect(...target).setNoDelay();
    for (const socket of [near, far]) {
      sockets.add(socket.on('error', () => {}));
      socket.on('close', () => (sockets.delete(socket), near.destroy(), far.destroy()));
    }
    near.pipe(far).pipe(near);
  });
  return Object.assign(server, { cut: () => sockets.forEach((socket) => socket.destroy()) });
}

function scriptOf(folder, name, tracks) {
  const lines = tracks.flatMap(({ name: title, plugins = [], isMidi }) => [
    isMidi
      ? `track = session:new_midi_track(midi, midi, false, ARDOUR.PluginInfo(), nil, nil, 1, [[${title}]], last, ARDOUR.TrackMode.Normal, true):front()`
      : `track = session:new_audio_track(2, 2, nil, 1, [[${title}]], last, ARDOUR.TrackMode.Normal, true):front()`,
    ...plugins.map((plugin, place) => {
      const made = `ARDOUR.LuaAPI.new_plugin(session, [[${plugin}]], ARDOUR.PluginType.${plugin in VST_FILES ? 'LXVST' : 'LV2'}, "")`;
      return `track:add_processor_by_index(${made}, ${place}, nil, true)`;
    }),
  ]);
  return `${SINE}
    session = create_session("${join(folder, name)}", "${name}", 48000)
    last, midi = ARDOUR.PresentationInfo.max_order, ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1)
    ${lines.join('\n')}
    session:save_state("")
    close_session()`;
}

/** `open(tracks)` starts Ardour on a new session behind `url`. A track is `{ name, plugins, isMidi }`. */
export async function ardourRig() {
  const folder = fs.mkdtempSync(join(tmpdir(), 'parasync-ardour-'));
  const inside = (...names) => join(folder, ...names);
  const env = {
    PATH: `${process.env.PATH}:/usr/sbin:/sbin`,
    LANG: 'C.UTF-8',
    HOME: folder,
    LD_LIBRARY_PATH: HOME,
    ARDOUR_DLL_PATH: HOME,
    ARDOUR_DATA_PATH: '/usr/share/ardour7',
    ARDOUR_CONFIG_PATH: '/etc/ardour7',
    VAMP_PATH: `${HOME}/vamp`,
    LV2_PATH: inside('lv2'),
    LXVST_PATH: inside('vst'),
  };
  const run = (tool, file) => promisify(execFile)('unshare', [...ISOLATED, join(HOME, tool), file], { env });
  const saved = (name, text) => (fs.writeFileSync(inside(name), text), inside(name));

  fs.cpSync('/usr/lib/lv2/mda.lv2', inside('lv2', 'mda.lv2'), { recursive: true });
  for (const file of Object.values(VST_FILES)) {
    // A plug-in that is no older than its scan counts as not scanned.
    fs.cpSync(join('/usr/lib/vst', file), inside('vst', file), { preserveTimestamps: true });
    await run('ardour-vst-scanner', inside('vst', file));
  }
  const door = inside('door');
  const relay = relayTo(door);
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  const url = `ws://127.0.0.1:${relay.address().port}`;
  let child;
  let count = 0;

  async function kill() {
    if (child?.kill('SIGKILL')) await once(child, 'exit');
    child = undefined;
    fs.rmSync(door, { force: true });
    relay.cut();
  }

  async function open(tracks) {
    await kill();
    const name = `session${++count}`;
    await run('luasession', saved('create.lua', scriptOf(folder, name, tracks)));
    const file = inside(name, `${name}.ardour`);
    const surface =
      '<ControlProtocols><Protocol name="WebSockets Server (Experimental)" active="1"/></ControlProtocols>';
    fs.writeFileSync(
      file,
      fs.readFileSync(file, 'utf8').replace(/<ControlProtocols(\/>|>.*<\/ControlProtocols>)/s, surface),
    );
    const script = `${SINE}
      for track in load_session("${inside(name)}", "${name}"):get_tracks():iter() do
        track:monitoring_control():set_value(1, PBD.GroupControlDisposition.NoGroup)
      end
      sleep(600)`;
    const commands = 'ip link set lo up; "$0" "$1" "$2" & exec "$3" "$4"';
    const parts = [
      process.execPath,
      fileURLToPath(import.meta.url),
      door,
      join(HOME, 'luasession'),
      saved('run.lua', script),
    ];
    child = spawn('unshare', [...ISOLATED, 'sh', '-c', commands, ...parts], { env, stdio: 'ignore' });
    while (!fs.existsSync(door)) {
      if (child.exitCode !== null) throw new Error('Ardour ended before its surface was up.');
      await sleep(20);
    }
  }

  /** A second client, in Ardour's own protocol. */
  async function client() {
    const socket = new WebSocket(url).on('error', () => {});
    const state = new Map();
    await new Promise((resolve) =>
      socket.on('message', (frame) => {
        const { node, addr = [], val } = JSON.parse(frame);
        state.set([node, ...addr].join(' '), val[0]);
        if (node === 'transport_roll') resolve();
      }),
    );
    return {
      socket,
      state,
      get: (...address) => state.get(address.join(' ')),
      send: (node, addr, value) => socket.send(JSON.stringify({ node, addr, val: [value] })),
      strip: (name) =>
        +[...state].find(([key, value]) => key.startsWith('strip_description') && value === name)[0].split(' ')[1],
    };
  }

  async function close() {
    await kill();
    relay.close();
    fs.rmSync(folder, { recursive: true, force: true });
  }

  return { url, open, kill, client, close };
}

// Run as a program inside the namespace, this opens the door once Ardour listens.
if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const knock = () => {
    const probe = connect(
      3818,
      '127.0.0.1',
      () => (probe.destroy(), relayTo(3818, '127.0.0.1').listen(process.argv[2])),
    );
    probe.on('error', () => setTimeout(knock, 20));
  };
  knock();
}

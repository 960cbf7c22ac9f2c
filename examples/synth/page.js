// Runs in the served page: adds a Play button and a level meter, and feeds the AudioWorklet through the bridge.
import { audioClock, ParametersRegistry, RealtimeBridge } from '/parasync/index.js';

const METER = { type: 'decibel', minDb: -60, maxDb: 0, defaultDb: -60, silentAtMin: true, role: 'output' };

/** This tab's own copy of the instrument, bound to the hub's, with a meter that no other tab shares. */
function voiceOf(registry) {
  const shared = registry.list('synth/**');
  const specs = Object.fromEntries(shared.map(({ path, spec }) => [path.slice('synth/'.length), spec]));
  const voice = new ParametersRegistry().define('voice', { ...specs, meter: METER });
  shared.forEach((parameter, index) => voice.at(index).bindFrom(parameter));
  return voice;
}

async function startSound(registry, modulation, meter) {
  const context = new AudioContext();
  await context.audioWorklet.addModule(new URL('processor.js', import.meta.url));
  const voice = voiceOf(registry);
  const node = new AudioWorkletNode(context, 'synth', { numberOfInputs: 0, outputChannelCount: [1] });
  const bridge = new RealtimeBridge(voice, {
    port: node.port,
    clock: audioClock(context),
    maxEntries: 1000,
    modulation,
  });
  node.port.postMessage(bridge.handle);
  node.connect(context.destination);
  voice.get('meter').subscribe(() => (meter.value = voice.get('meter').normalized));
  return () => {
    bridge.dispose();
    voice.dispose();
    meter.value = 0;
    return context.close();
  };
}

export default function addPlayer({ registry, panel, modulation }) {
  const button = Object.assign(document.createElement('button'), {
    slot: 'toolbar',
    className: 'primary',
    textContent: 'Play',
  });
  const meter = Object.assign(document.createElement('meter'), { slot: 'toolbar', ariaLabel: 'Level' });
  panel.append(button, meter);
  let playing;
  button.addEventListener('click', async () => {
    const ending = playing;
    playing = ending ? undefined : startSound(registry, modulation, meter);
    button.textContent = playing ? 'Stop' : 'Play';
    playing?.catch((error) => panel.notify(`The sound could not start: ${error.message}`, 'alert'));
    const stop = await ending?.catch(() => undefined);
    stop?.();
  });
}

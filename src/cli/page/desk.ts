import { messageOf } from '../../errors/error.js';
import { domainOf, type ParametersRegistry } from '../../index.js';
import { Devices } from '../../midi/devices/devices.js';
import { listen } from '../../midi/web-midi.js';
import type { MackiePorts, MackieSurface, MidiAccess } from '../../midi/index.js';
import { bindInput, type ParasyncPanel } from '../../ui/index.js';
import { accessProblem } from '../../ui/panel/midi/access.js';
import { followActiveTab } from './active-tab.js';
import { gatedOutput } from './gated-access.js';
import { onStored, readStored, writeStored } from './storage.js';

const KEY = 'parasync.desk';
/** The title of the desk's page, so that it stays there through a reload, and when another tab takes over. */
const PAGE_KEY = `${KEY}.page`;

function inToolbar<Tag extends 'button' | 'select'>(tag: Tag, properties: object): HTMLElementTagNameMap[Tag] {
  return Object.assign(document.createElement(tag), { slot: 'toolbar' }, properties);
}

/** The Desk button, which becomes a menu of devices, and the Mackie surface on the one that is chosen. */
export class Desk {
  private readonly button = inToolbar('button', { textContent: 'Desk', title: 'Use a Mackie Control desk' });
  private readonly devices = inToolbar('select', { ariaLabel: 'Mackie Control desk' });
  private readonly pages = inToolbar('select', { ariaLabel: 'Page on the desk' });
  private chosen = readStored(KEY);
  private midi:
    { readonly access: MidiAccess; readonly devices: Devices; readonly Surface: typeof MackieSurface } | undefined;
  private running: { readonly ports: MackiePorts; readonly surface: MackieSurface } | undefined;
  private isOpening = false;
  private isActive = false;
  private missing: string | undefined;

  constructor(
    private readonly registry: ParametersRegistry,
    private readonly panel: ParasyncPanel,
  ) {}

  /** The device that is the desk, and so not for Learn. */
  get port(): string | undefined {
    return this.chosen;
  }

  /** Shows the button. Access is asked for when that is pressed, or at once if a desk was chosen before. */
  offer(): void {
    const { button, devices, panel } = this;
    panel.append(button);
    button.onclick = (): void => void this.open();
    devices.onchange = (): void => this.choose(devices.value || undefined);
    const followStored = (): void => {
      this.chosen = readStored(KEY);
      if (this.midi) this.update();
      else if (this.chosen !== undefined) void this.open();
    };
    onStored(KEY, followStored);
    followStored();
  }

  private async open(): Promise<void> {
    const { button, devices, panel } = this;
    if (this.isOpening) return;
    this.isOpening = true;
    try {
      const [access, { MackieSurface }] = await Promise.all([
        navigator.requestMIDIAccess({ sysex: true }),
        import('../../midi/index.js'),
      ]);
      this.midi = { access, devices: new Devices(access), Surface: MackieSurface };
    } catch (error) {
      this.isOpening = false;
      return panel.notify(accessProblem(error, 'Desk'), 'alert');
    }
    const { access } = this.midi;
    const hadFocus = button.matches(':focus');
    button.replaceWith(devices);
    if (hadFocus) devices.focus();
    if (hadFocus && this.findDesks().size) panel.notify('Choose the desk in the menu, and set it to Mackie Control.');
    else if (hadFocus) panel.notify('No MIDI device with an input and an output is connected. Plug a desk in.');
    // Opening a port is a change of state too, and would come in the middle of an update.
    listen(access, 'statechange', () => queueMicrotask(() => this.update()));
    this.update();
    await followActiveTab(KEY, (isActive) => {
      this.isActive = isActive;
      this.update();
    });
  }

  private choose(name: string | undefined): void {
    this.chosen = name;
    this.update();
    try {
      writeStored(KEY, name);
      this.panel.notify(name ? `${name} is the desk. Its bank buttons turn the page.` : 'No desk is in use.');
    } catch (error) {
      this.panel.notify(
        `The desk will be forgotten on a reload, since it cannot be stored: ${messageOf(error)}`,
        'alert',
      );
    }
  }

  /** The connected devices that have both ports, by name. */
  private findDesks(): Map<string, MackiePorts> {
    const { devices } = this.midi!;
    devices.update(this.chosen === undefined ? [] : [this.chosen]);
    return new Map(devices.all.flatMap(({ port, input, output }) => (output ? [[port, { input, output }]] : [])));
  }

  private update(): void {
    const { chosen, running } = this;
    const desks = this.findDesks();
    const present = chosen === undefined ? undefined : desks.get(chosen);
    this.list(new Set([...desks.keys(), ...(chosen === undefined ? [] : [chosen])]));
    this.noteMissing(present ? undefined : chosen);
    const ports = this.isActive ? present : undefined;
    if (ports?.input === running?.ports.input && ports?.output === running?.ports.output) return;
    this.stop();
    if (ports) this.start(ports);
  }

  private list(names: ReadonlySet<string>): void {
    const { devices } = this;
    // New options would close the menu under the pointer.
    if (`${Array.from(devices.options, ({ value }) => value)}` !== `${['', ...names]}` || !devices.length)
      devices.replaceChildren(new Option('No desk', ''), ...Array.from(names, (name) => new Option(name, name)));
    devices.value = this.chosen ?? '';
  }

  private noteMissing(name: string | undefined): void {
    const { missing, panel } = this;
    this.missing = name;
    if (name === missing) return;
    if (name !== undefined) panel.notify(`${name} is unplugged. It carries on as the desk when it is back.`, 'alert');
    else if (missing === this.chosen) panel.notify(`${missing} is connected again.`);
  }

  private start(ports: MackiePorts): void {
    // A tab that has handed the desk over must not clear what the next one shows there.
    const output = gatedOutput(ports.output, () => this.isActive);
    const surface = new this.midi!.Surface(this.registry, { input: ports.input, output });
    const page = surface.bank.slots.get('page');
    this.running = { ports, surface };
    const stored = readStored(PAGE_KEY) ?? '';
    if (domainOf(page).choices!.includes(stored)) page.set(stored);
    page.onChange((title) => {
      try {
        writeStored(PAGE_KEY, `${title}`);
      } catch {
        // That the storage fails was said when the desk was chosen.
      }
    });
    this.pages.replaceChildren();
    bindInput(this.pages, page);
    this.devices.after(this.pages);
  }

  private stop(): void {
    if (!this.running) return;
    const { surface } = this.running;
    this.running = undefined;
    this.pages.remove();
    surface.dispose();
  }
}

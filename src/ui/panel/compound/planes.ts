import { channelsOfHue } from '../../../display/color-text.js';
import type { Hold, Parameter } from '../../../index.js';
import { step } from '../../controls/stops.js';
import type { Place, Plane } from './surface.js';

export function pointPlane([x, y]: readonly Parameter[]): Plane {
  return {
    className: 'pad',
    name: '',
    get place(): Place {
      return [x!.normalized, y!.normalized];
    },
    get text(): string {
      return `x ${x!.text}, y ${y!.text}`;
    },
    moveTo: (holds, place) => holds.forEach((one, i) => one.setNormalized(place[i]!)),
    step: (holds, axis, direction, size) => step(axis ? y! : x!, direction, size, holds[axis]!),
  };
}

/** Hue in turns, saturation and brightness. */
type Tone = readonly [hue: number, saturation: number, brightness: number];

/** Red, green and blue as a tone. Grey has no hue and black no saturation, so those stay what they last were. */
export class Tones {
  private tone: Tone = [0, 0, 0];
  private channels: number[] = [];

  constructor(private readonly parts: readonly Parameter[]) {}

  get current(): Tone {
    const channels = this.parts.map((part) => part.normalized);
    if (channels.every((channel, i) => channel === this.channels[i])) return this.tone;
    const [r, g, b] = (this.channels = channels) as [number, number, number];
    const top = Math.max(r, g, b);
    const chroma = top - Math.min(r, g, b);
    const sector = top === r ? (g - b) / chroma + 6 : top === g ? (b - r) / chroma + 2 : (r - g) / chroma + 4;
    return (this.tone = [chroma ? (sector % 6) / 6 : this.tone[0], top ? chroma / top : this.tone[1], top]);
  }

  write(holds: readonly Hold[], tone: Tone): void {
    const [hue, saturation, brightness] = (this.tone = tone);
    channelsOfHue(hue, brightness, brightness * saturation).forEach((channel, i) => holds[i]!.setNormalized(channel));
    this.channels = this.parts.map((part) => part.normalized);
  }
}

/** `onMove` hears every move, since one of a grey's hue changes no parameter. */
export function colorPlanes(tones: Tones, onMove: () => void): Plane[] {
  const percent = (index: number): number => Math.round(tones.current[index]! * 100);
  const write = (holds: readonly Hold[], tone: Tone): void => (tones.write(holds, tone), onMove());
  const shade: Plane = {
    className: 'shade',
    name: 'saturation and brightness',
    get place(): Place {
      return [tones.current[1], tones.current[2]];
    },
    get text(): string {
      return `saturation ${percent(1)}%, brightness ${percent(2)}%`;
    },
    moveTo: (holds, place) => write(holds, [tones.current[0], ...place]),
  };
  const hue: Plane = {
    className: 'hue',
    name: 'hue',
    isStrip: true,
    get place(): Place {
      return [tones.current[0], 0.5];
    },
    get text(): string {
      return `${Math.round(tones.current[0] * 360)}°`;
    },
    moveTo: (holds, [x]) => write(holds, [x, tones.current[1], tones.current[2]]),
  };
  return [shade, hue];
}

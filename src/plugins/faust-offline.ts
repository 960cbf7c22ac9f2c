import { whenSettled, type Parameter } from '../index.js';
import type { FaustLink, FaustNode } from './faust-link.js';

/**
 * Joins an input of an offline processor, which echoes a write before the call returns and can be read at any time.
 * So there are no late echoes to tell from changes, the work that takes most of the time of a write through `mirror`.
 */
export function joinOffline(
  node: FaustNode,
  link: FaustLink,
  address: string,
  parameter: Parameter,
  isChanged: boolean,
): void {
  const origin = { remote: true };
  const isSwitch = parameter.spec.type === 'boolean';
  const isButton = parameter.spec.role === 'momentary';
  let writing = NaN;
  let isSentDown = false;
  const write = (value: number): void => {
    isSentDown = isButton && value > 0;
    link.write(address, (writing = value));
    writing = NaN;
  };
  const isAlike = (report: number, value: number): boolean => report === Math.fround(value) || report === value;
  const take = (): void => {
    const report = node.getParamValue(address);
    if (parameter.isDisposed || !Number.isFinite(report) || isAlike(report, Number(parameter.value))) return;
    parameter.set(isSwitch ? report > 0 : report, origin);
  };
  const stopListening = link.listen(false, address, (report) => void (isAlike(report, writing) || whenSettled(take)));
  parameter.observe({
    value: (value, from) => void (from === origin || write(+value!)),
    dispose(): void {
      stopListening();
      if (isSentDown) write(0);
    },
  });
  if (isChanged) write(Number(parameter.value));
}

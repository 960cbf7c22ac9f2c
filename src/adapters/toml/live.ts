import { compileExpression, type Evaluator, type Expression } from '../../display/expression.js';
import type { DisplayFormat } from '../../display/format.js';
import type { ParameterSet } from '../../registry/registry.js';
import { setComputedMetadata, type Metadata } from '../../synapse/index.js';
import { percentFormat } from '../build.js';
import { isStatic, referenceIn } from './displays.js';
import { referencesOf, type Placed } from './layout.js';

/** Keeps a parameter's `unused`, `hidden` and `format` in step with the parameters that its expressions name. */
export function followDependencies(set: ParameterSet, { parameter: rules, index, resolve }: Placed): void {
  const { unusedIf, hideIfUnused, hidden, liveDisplays } = rules;
  const target = set.at(index);
  if (!target || (!unusedIf && !liveDisplays)) return;
  const inputs = new Map(referencesOf(rules).map((reference) => [reference, set.at(resolve(reference))]));
  let readsItself = false;
  const positionOf = (reference: number): number => inputs.get(reference)?.normalized ?? 0;
  const compile = (expression: Expression | undefined): Evaluator<void> | undefined =>
    expression &&
    compileExpression<void>(expression, (name) => {
      if (name !== 'x') return (): number => positionOf(+name.slice(1));
      readsItself = true;
      return (): number => target.normalized;
    });
  const isUnused = compile(unusedIf);
  const displays = liveDisplays?.map(({ condition, format }) => ({ applies: compile(condition), format }));

  // A format has to stand on its own, so the other parameters' positions are written into it as numbers.
  const currentFormat = (): DisplayFormat => {
    const format = displays!.find(({ applies }) => !applies || applies())?.format;
    if (!format) return percentFormat();
    const unit = format.unit ?? target.metadata.unit;
    if (isStatic(format)) return unit === format.unit ? format : { ...format, unit };
    const expression = format.expression!.map((token) => {
      const reference = referenceIn(token);
      return reference === undefined ? token : positionOf(reference);
    });
    return { ...format, unit, expression };
  };
  const update = (): void => {
    const unused = isUnused?.() === 1 || undefined;
    const patch: Metadata = {
      ...(isUnused && { unused }),
      ...(isUnused && hideIfUnused && { hidden: hidden || unused }),
      ...(displays && { format: currentFormat() }),
    };
    setComputedMetadata(target, patch);
  };

  const sources = new Set(inputs.values());
  if (readsItself) sources.add(target);
  const stops = [...sources].map((source) => source?.observe({ value: update, spec: update }));
  target.observe({ dispose: () => stops.forEach((stop) => stop?.()) });
  update();
}

import { useHistory, useParameter } from 'parasync/react';
import { pause, play } from './audio';
import { Knob } from './Knob';
import { synth } from './parameters';
import { undoHistory } from './registry';

// Looked up once: a save that replaces a parameter takes it out of this set before it replaces this module.
const [pitch, level, shape] = [synth.get('pitch'), synth.get('level'), synth.get('wave')];

export function App() {
  const { canUndo, canRedo, undo, redo } = useHistory(undoHistory);
  const [wave, setWave] = useParameter(shape);
  return (
    <main>
      <h1>A tone with React</h1>
      <div>
        <Knob parameter={pitch} />
        <Knob parameter={level} />
      </div>
      <div role="radiogroup" aria-label="Wave">
        {shape.spec.values.map((name) => (
          <label key={name}>
            <input type="radio" name="wave" checked={name === wave} onChange={() => setWave(name)} /> {name}
          </label>
        ))}
      </div>
      <div>
        <button onClick={() => play(synth)}>Play</button>
        <button onClick={pause}>Pause</button>
        <button onClick={undo} disabled={!canUndo}>
          Undo
        </button>
        <button onClick={redo} disabled={!canRedo}>
          Redo
        </button>
      </div>
    </main>
  );
}

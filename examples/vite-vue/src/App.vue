<script setup lang="ts">
import type { HistoryState } from 'parasync';
import { useParameter } from 'parasync/vue';
import { onScopeDispose, shallowRef } from 'vue';
import { pause, play } from './audio';
import Knob from './Knob.vue';
import { synth } from './parameters';
import { undoHistory } from './registry';

// Looked up once: a save that replaces a parameter takes it out of this set before it replaces this module.
const [pitch, level, shape] = [synth.get('pitch'), synth.get('level'), synth.get('wave')];
const wave = useParameter(shape);
const steps = shallowRef<HistoryState>();
const subscription = undoHistory.state$.subscribe((state) => (steps.value = state));
onScopeDispose(() => subscription.unsubscribe());
</script>

<template>
  <main>
    <h1>A tone with Vue</h1>
    <div>
      <Knob :parameter="pitch" />
      <Knob :parameter="level" />
    </div>
    <div role="radiogroup" aria-label="Wave">
      <label v-for="name in shape.spec.values" :key="name">
        <input v-model="wave" type="radio" name="wave" :value="name" /> {{ name }}
      </label>
    </div>
    <div>
      <button @click="play(synth)">Play</button>
      <button @click="pause()">Pause</button>
      <button :disabled="!steps?.canUndo" @click="undoHistory.undo()">Undo</button>
      <button :disabled="!steps?.canRedo" @click="undoHistory.redo()">Redo</button>
    </div>
  </main>
</template>

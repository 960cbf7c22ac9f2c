import { computed, createSSRApp, effectScope, h, reactive, ref, watch } from 'vue';
import { compileScript, parse } from 'vue/compiler-sfc';
import { renderToString } from 'vue/server-renderer';
import { useMetadata, useParameter, usePosition, useText } from '../../src/frameworks/vue.js';
import { batch, History } from '../../src/index.js';
import { expect, number, record, refusal, setUp } from '../support/helpers.js';
import { isHeard, recipe, shows, useApps } from './support.js';

describe("Vue's refs", () => {
  let scope;
  beforeEach(() => (scope = effectScope()));
  afterEach(() => scope.stop());

  /** What a synchronous watcher hears of a ref. */
  function heard(make): [any, any[]] {
    const values: any[] = [];
    const model = scope.run(make);
    scope.run(() => watch(model, (value) => values.push(value), { flush: 'sync' }));
    return [model, values];
  }

  it('follow a ref or a getter to another parameter, and end with their scope', () => {
    const { make } = setUp();
    const [a, b] = [make(), make(number({ default: 7 }))];
    const [chosen, props] = [ref(a), reactive({ parameter: a })];
    const [model, values] = heard(() => useParameter(chosen));
    const position = scope.run(() => usePosition(() => props.parameter));
    const percent = computed(() => position.value * 100);
    model.value = 50;
    expect(percent.value).to.equal(50);
    chosen.value = props.parameter = b;
    a.set(1);
    b.set(25);
    expect([values, percent.value, a.firstListener]).to.eql([[50, 7, 25], 25, undefined]);
    scope.stop();
    expect(b.firstListener).to.equal(undefined);
  });

  it('write nothing for an emptied or half-typed field, unless the parameter can be empty', () => {
    const { make } = setUp();
    const level = make(number({ default: 5 }));
    const written = record(level);
    for (const use of [useParameter, usePosition, useText]) {
      const model = scope.run(() => use(level));
      for (const text of ['', ' ', '-', 'loud']) model.value = text;
      if (use !== useText) for (const nothing of [null, undefined]) model.value = nothing;
    }
    expect(written).to.eql([]);
    const write = (definition, value) => {
      const parameter = make(definition);
      scope.run(() => useParameter(parameter)).value = value;
      return parameter.value;
    };
    expect([
      write(number(), '20'),
      write({ type: 'string', default: 'x' }, ''),
      write({ type: 'stringArray', values: ['x', ''] }, ''),
      write({ type: 'stringArray', values: ['x', 'y'], default: 'y' }, ''),
      write({ type: 'boolean', default: true }, null),
    ]).to.eql([20, '', '', 'y', true]);
    refusal('INVALID_VALUE', () => write(number(), {}));
  });

  it('hear a batch once, an undo and a reassigned knob, and only what concerns them', () => {
    const { registry, make } = setUp();
    const [a, b] = [make(), make({ type: 'frequency', default: 440, metadata: { label: 'Pitch' } })];
    const knob = registry.createSuper('desk', 'knob');
    knob.bindFrom(a);
    const history = new History(registry);
    const [, texts] = heard(() => useText(knob));
    const metadata = scope.run(() => useMetadata(knob));
    let reads = 0;
    const label = computed(() => (reads++, metadata.value.label));
    expect(label.value).to.equal(undefined);
    batch(() => (a.set(1), a.set(2)));
    history.undo();
    expect([label.value, reads]).to.eql([undefined, 1]);
    knob.bindFrom(b);
    expect([texts, label.value]).to.eql([['2.00', '0.00', '440.00 Hz'], 'Pitch']);
  });

  it('keep the last value of a disposed parameter, and refuse what is none', () => {
    const level = setUp().make(number({ default: 5 }));
    const [model] = heard(() => useParameter(level));
    level.dispose();
    expect(model.value).to.equal(5);
    refusal('DISPOSED', () => (model.value = 6));
    refusal('INVALID_VALUE', () => (scope.run(() => useMetadata(level)).value = {}), /setMetadata/);
    for (const wrong of [undefined, 5, ref(null), () => ({})] as any[])
      refusal('INVALID_VALUE', () => useText(wrong), /^useText: .*parameter/);
  });

  it('render on a server, and leave no listener there', async () => {
    const level = setUp().make(number({ default: 5, metadata: { label: 'Level' } }));
    const setup = () => {
      const refs = [useParameter(level), usePosition(level), useText(level)];
      const metadata = useMetadata(level);
      return () => h('p', `${metadata.value.label} ${refs.map(({ value }) => value)}`);
    };
    expect(await renderToString(createSSRApp({ setup }))).to.equal('<p>Level 5,0.05,5.00</p>');
    expect(level.firstListener).to.equal(undefined);
  });
});

describe('Vue in a browser', () => {
  const open = useApps();

  it('hydrates what a server rendered before a restore, and then shows the restored value', async () => {
    const page = await open(`import { createSSRApp, h } from 'vue'; import { usePosition, useText } from 'parasync/vue';
      target.innerHTML = '<output style="width:20%;">20</output>';
      localStorage.setItem('k', JSON.stringify({ format: 1, values: { a: 80 } }));
      core.persist(set, localStorage, 'k');
      window.problems = [];
      console.warn = console.error = (message) => problems.push(message);
      createSSRApp({ setup() {
        const [position, text] = [usePosition(a), useText(a)];
        return () => h('output', { style: { width: position.value * 100 + '%' } }, text.value);
      } }).mount(target);`);
    await shows(page, '80');
    expect(await page.evaluate(`[target.firstChild.style.width, problems]`)).to.eql(['80%', []]);
  });

  it("binds the manual's three fields with v-model", async () => {
    const { content } = compileScript(parse(recipe('Vue')).descriptor, { id: 'field', inlineTemplate: true });
    const page = await open(
      `import { createApp, h, ref } from 'vue'; import Field from 'recipe';
      window.chosen = ref(a);
      (window.app = createApp(() => h(Field, { parameter: chosen.value }))).mount(target);`,
      { recipe: content },
    );
    const [field, text] = [page.getByRole('spinbutton', { name: 'A' }), page.getByRole('textbox')];
    const enter = async (input, typed) => (await input.fill(typed), input.blur());
    await enter(field, '');
    expect(await page.evaluate('a.value')).to.equal(20);
    await page.getByRole('slider').fill('0.5');
    await shows(page, '50');
    await enter(text, '1k');
    await shows(page, '100');
    await enter(field, '500');
    await enter(text, 'loud');
    expect([await field.inputValue(), await text.inputValue()]).to.eql(['100', '100']);
    await page.evaluate('chosen.value = b');
    await shows(page, '70');
    await page.evaluate('app.unmount()');
    expect(await isHeard(page)).to.equal(false);
  });
});

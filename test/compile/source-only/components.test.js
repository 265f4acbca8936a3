// Compilers move a component's code, put it off and drop it. The totals and the gate still go by what was written.
import { gate, testing, text, withVue } from '../../support/case-parts.js'
import { runCases } from '../../support/run-cases.js'

const withSvelte = {
  imports: [`import { svelte } from '@sveltejs/vite-plugin-svelte'`],
  plugins: ['svelte()'],
  vite: { resolve: { conditions: ['browser'] } },
  test: { environment: 'jsdom' },
}
const strict = { base: { 'README.md': '' }, coverage: gate({ 100: true }) }

/** Mounts `src/A.vue` once for each of `props`. */
const vue = (source, props, expected) => ({
  ...withVue,
  ...strict,
  files: {
    'src/A.vue': source,
    'Child.vue': '<template><slot name="x" /></template>\n',
    'a.test.js': testing(
      `import { mount } from '@vue/test-utils'\nimport A from './src/A.vue'`,
      `for (const props of ${props}) expect(mount(A, { props }).exists()).toBe(true)`,
    ),
  },
  expect: expected,
})
const svelte = (source, props, expected) => ({
  ...withSvelte,
  ...strict,
  files: {
    'src/A.svelte': source,
    'Child.svelte': '<p>ignores its props</p>\n',
    'a.test.js': testing(
      `import { flushSync, mount } from 'svelte'\nimport A from './src/A.svelte'`,
      `for (const props of ${props}) expect(flushSync(() => mount(A, { target: document.body, props }))).toBeDefined()`,
    ),
  },
  expect: expected,
})
/** Matches a list of misses that has exactly these lines. */
const missesOn = (...lines) => {
  const each = lines.map(line => `(?=[^]*\\n  src/A\\.\\w+:${line}\\b)`).join('')
  return new RegExp(`^${each}(?![^]*\\n  src/A\\.\\w+:(?!(${lines.join('|')})\\b))`)
}

const macros = text(
  '<script setup lang="ts">',
  'const props = withDefaults(defineProps<{ first?: number[]; second?: number[] }>(), {',
  '  second: (): number[] => [],',
  '  first: () => [],',
  '})',
  'const emit = defineEmits({ go: (step: number) => step > 0 })',
  'const tags = defineModel<string[]>({ default: () => [] })',
  'defineOptions({ created() { return Date.now() ? 1 : 2 } })',
  `if (!props.second.length) emit('go', 1)`,
  '</script>',
  '<template><p>{{ first }} {{ tags }}</p></template>',
)
const destructured = text(
  '<script setup>',
  'const {',
  '  made = new Date(),',
  '  format = value => String(value),',
  '  size = 1,',
  `} = defineProps(['made', 'format', 'size'])`,
  '</script>',
  '<template><p>{{ format(made) }} {{ size }}</p></template>',
)
const defaults = text(
  '<script>',
  '  let {',
  `    label = 'x',`,
  `    text = $bindable(''),`,
  '    rows = $bindable([]),',
  '    id = `a-${label}`,',
  '  } = $props()',
  '</script>',
  '<p {id}>{rows.length} {text}</p>',
)

/** One project renders `src/A` in a DOM with `inDom`, and one on a server with `onServer`. */
function onBothSides(extension, source, inDom, onServer, expected) {
  const importing = imports => `${imports}\nimport A from './src/A.${extension}'`
  const [mounting, rendering] =
    extension === 'vue'
      ? [
          [`import { mount } from '@vue/test-utils'`, `mount(A, { props: ${inDom} })`],
          [
            `import { h } from 'vue'\nimport { renderToString } from 'vue/server-renderer'`,
            `await renderToString(h(A, ${onServer}))`,
          ],
        ]
      : [
          [`import { mount } from 'svelte'`, `mount(A, { target: document.body, props: ${inDom} })`],
          [`import { render } from 'svelte/server'`, `render(A, { props: ${onServer} }).body`],
        ]
  const testOf = ([imports, call], props) => testing(importing(imports), props && `expect(${call}).toBeDefined()`)
  const projects = [
    { extends: true, ...withSvelte.vite, test: { name: 'dom', environment: 'jsdom', include: ['dom.test.js'] } },
    { extends: true, test: { name: 'server', include: ['server.test.js'] } },
  ]
  return {
    ...(extension === 'vue' ? withVue : withSvelte),
    ...strict,
    vite: {},
    test: { projects },
    files: {
      [`src/A.${extension}`]: source,
      ...(inDom && { 'dom.test.js': testOf(mounting, inDom) }),
      'server.test.js': testOf(rendering, onServer),
    },
    expect: expected,
  }
}
const withProps = (...markup) =>
  text('<script setup>', `defineProps(['on'])`, '</script>', '<template>', ...markup, '</template>')

runCases({
  'vue-that-only-a-server-renders': onBothSides('vue', withProps('<p>{{ on }}</p>'), '', '{}', {
    files: { 'src/A.vue': { statements: [1, 1] } },
  }),
  'vue-handler-beside-a-slot-on-a-server': onBothSides(
    'vue',
    withProps('<div :id="on">', '<b @click="() => { String(1) }" />', '<slot>{{ String(2) }}</slot>', '</div>'),
    '',
    '{}',
    { exit: 1, output: missesOn(6), files: { 'src/A.vue': { functions: [0, 1] } } },
  ),
  'vue-whose-sides-each-render-one-arm': onBothSides(
    'vue',
    withProps('<div>', '<slot v-if="on">', '{{ on }}', '</slot>', '<p v-else>{{ on }}</p>', '</div>'),
    '{ on: false }',
    '{ on: true }',
    { files: { 'src/A.vue': { statements: [2, 2], branches: [2, 2] } } },
  ),
  'svelte-whose-sides-each-render-one-arm': onBothSides(
    'svelte',
    text('<script>', 'let { on, children } = $props()', '</script>', '{#if on}', '{@render children?.()}', '{/if}'),
    '{ on: true }',
    '{ on: false }',
    { files: { 'src/A.svelte': { branches: [2, 2] } } },
  ),
  'svelte-setter-on-a-server': onBothSides(
    'svelte',
    text('<script>', `let t = $state('')`, '</script>', '<input bind:value={() => t.trim(), v => (t = v.trim())} />'),
    '',
    '{}',
    { exit: 1, output: missesOn(4), files: { 'src/A.svelte': { functions: [1, 2] } } },
  ),
  'functions-in-vue-macros-that-did-not-run': vue(macros, `[{ second: [1], modelValue: [] }]`, {
    exit: 1,
    output: missesOn(3, 6, 7, 8, 9),
    files: { 'src/A.vue': { functions: [2, 5], branches: [2, 4], lines: { 3: 0, 4: 1, 8: 1 } } },
  }),
  'functions-in-vue-macros-that-ran': vue(macros.replace(' ? 1 : 2', ''), `[{}, { second: [1] }]`, {
    files: { 'src/A.vue': { functions: [5, 5] } },
  }),
  'vue-defaults-that-were-not-used': vue(destructured, `[{ made: 1, format: String, size: 2 }]`, {
    exit: 1,
    output: missesOn(3, 4),
    files: { 'src/A.vue': { functions: [0, 1] } },
  }),
  'vue-defaults-that-were-used': vue(destructured, '[{}]', { files: { 'src/A.vue': { functions: [1, 1] } } }),
  'vue-markup-that-was-rendered': vue(
    text(
      '<script setup>',
      `import Child from '../Child.vue'`,
      `defineProps(['on'])`,
      '</script>',
      '<template>',
      '  <div>',
      '    <template v-if="on">',
      '      <b>a</b>',
      '      <b>b</b>',
      '    </template>',
      '    <Child>',
      '      <template v-if="on" #x>on</template>',
      '      <template v-else #x>{{ on }}</template>',
      '    </Child>',
      '  </div>',
      '</template>',
    ),
    '[{ on: true }, { on: false }]',
    { output: /Changed lines +: 100%/ },
  ),
  'svelte-code-that-was-skipped-or-put-off': svelte(
    text(
      '<script>',
      `  import Child from '../Child.svelte'`,
      '  let { done, make } = $props()',
      '  let size = $state(1)',
      `  size ??= JSON.parse('{')`,
      '',
      '  const one = 1',
      '  done?.()',
      '</script>',
      `<button onclick={make.handler('save')}>{size} {one}</button>`,
      '<hr />',
      '<Child text={make.text(size)} />',
    ),
    '[{}]',
    { exit: 1, output: missesOn(5, 8, 10, 12) },
  ),
  'svelte-prop-of-the-old-kind': svelte(
    text('<script>', `  export let size = JSON.parse('{')`, '</script>', '<p>{size}</p>'),
    '[{ size: 1 }]',
    { exit: 1, output: missesOn(2) },
  ),
  'svelte-defaults-that-were-used': svelte(defaults, '[{}]', { files: { 'src/A.svelte': { branches: [2, 2] } } }),
  'svelte-defaults-that-were-not-used': svelte(defaults, `[{ label: 'y', text: 'y', rows: [], id: 'y' }]`, {
    exit: 1,
    output: /default of `rows` was never used[^]*default of `id` was never used/,
    files: { 'src/A.svelte': { branches: [0, 2] } },
  }),
  'functions-that-are-dropped-for-a-server': {
    ...withSvelte,
    vite: {},
    test: {},
    files: {
      'src/A.svelte': text(
        '<script>',
        '  let { on } = $props()',
        '  $effect(() => {',
        '    if (on) console.log(on)',
        '  })',
        '</script>',
        '{#if on}<button onclick={() => console.log(1)}>a</button>{/if}',
      ),
      'a.test.js': testing(
        `import { render } from 'svelte/server'\nimport A from './src/A.svelte'`,
        `expect(render(A, { props: { on: true } }).body).toContain('button')`,
      ),
    },
    expect: { files: { 'src/A.svelte': { functions: [0, 2], branches: [1, 4], lines: { 4: 0 } } } },
  },
  'component-that-a-plugin-moves-without-a-map': {
    ...withVue,
    plugins: [
      `{ name: 'own', enforce: 'pre', transform: (code, id) => id.endsWith('.vue') ? '\\n\\n\\n' + code : null }`,
      'vue()',
    ],
    files: vue(
      text(
        '<script setup>',
        'const one = 1',
        'function two() {',
        '  return 2',
        '}',
        '</script>',
        '<template>a</template>',
      ),
      '[{}]',
    ).files,
    expect: { output: /^(?![^]*warning \[)/, files: { 'src/A.vue': { lines: { 2: 1, 4: 0 } } } },
  },
  'solid-prop-that-is-never-read-beside-code-without-a-counter': {
    ...strict,
    imports: [`import solid from 'vite-plugin-solid'`],
    plugins: ['solid()'],
    vite: { define: { DEBUG: 'false' } },
    test: { environment: 'jsdom' },
    files: {
      'src/A.tsx': text(
        'const Child = () => <hr />',
        'export class Row { constructor(readonly size = DEBUG && 1) {} }',
        'export const A = () => (',
        `  <Child text={JSON.parse('{')} />`,
        ')',
      ),
      'a.test.js': testing(`import { A, Row } from './src/A'`, 'expect([A(), new Row()]).toHaveLength(2)'),
    },
    expect: { exit: 1, output: /src\/A\.tsx:4 .*statement never ran/ },
  },
  'template-that-does-not-compile': {
    ...withVue,
    files: { 'src/A.vue': '<template><b @click="if (on) n++">a</b></template>\n', 'a.test.js': testing('') },
    expect: { output: /\[file-does-not-compile\] src\/A\.vue.*Error parsing/ },
  },
})

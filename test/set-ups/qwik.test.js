import { expect } from 'vitest'
import { testing, text } from '../support/case-parts.js'
import { test } from '../support/harness.js'

const files = {
  'tsconfig.json': JSON.stringify({ compilerOptions: { jsx: 'react-jsx', jsxImportSource: '@builder.io/qwik' } }),
  'src/counter.tsx': text(
    `import { component$, useSignal } from '@builder.io/qwik'`,
    'export const renders = { count: 0 }',
    'export const Counter = component$(() => {',
    '  renders.count++',
    '  const clicks = useSignal(0)',
    `  return <button onClick$={() => clicks.value++}>{clicks.value > 0 ? 'clicked' : 'new'}</button>`,
    '})',
  ),
  'src/size.ts': text('export enum Size { Small }', 'export const small = () => Size.Small'),
  'a.test.tsx': testing(
    `import { createDOM } from '@builder.io/qwik/testing'\nimport { Counter, renders } from './src/counter'`,
    `const { screen, render, userEvent } = await createDOM()
    await render(<Counter />)
    await userEvent('button', 'click')
    expect([screen.querySelector('button').textContent, renders.count]).toEqual(['clicked', 1])`,
  ),
}

test.for([{}, { sourceOnly: true }, { sourceOnly: true, shortCircuits: true }])(
  'a click does not render a Qwik component again, with %j',
  async (istanbul, { create }) => {
    const project = create({
      host: 'qwik',
      files,
      imports: [`import { qwikVite } from '@builder.io/qwik/optimizer'`],
      plugins: ['qwikVite()'],
      coverage: { istanbul },
    })
    const coverage = await project.measure()
    expect(coverage['src/counter.tsx'].lines).toMatchObject({ 4: 1, 5: 1 })
    expect(coverage['src/size.ts'].statements[0]).toBe(0)
    if (istanbul.sourceOnly) expect(coverage['src/counter.tsx']).toMatchObject({ functions: [2, 2], branches: [2, 2] })
  },
)

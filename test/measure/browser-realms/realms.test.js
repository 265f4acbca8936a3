import { expect } from 'vitest'
import { hosts, inBrowser, skipWithoutBrowser, test } from '../../support/harness.js'

const doubling = 'self.onmessage = event => {\n  self.postMessage(event.data * 2)\n}\n'
const FILES = {
  'src/shared.ts': 'export const triple = (n: number) => {\n  return n * 3\n}\n',
  'src/module.ts': `import { triple } from './shared'\nonmessage = ({ data }) => {\n  postMessage(triple(data))\n}\n`,
  'src/classic.js': doubling,
  'src/imported.js': doubling,
  'src/at-once.js': 'postMessage(1)\n',
  'src/frame.js': `import { triple } from './shared.ts'\nparent.postMessage(triple(1))\n`,
  'src/idle.js': doubling,
  'a.test.js': `import { expect, test, vi } from 'vitest'
    import Imported from './src/imported.js?worker'
    import { triple } from './src/shared'
    async function ask(worker) {
      worker.postMessage(2)
      const { data } = await new Promise(resolve => (worker.onmessage = resolve))
      worker.terminate()
      return data
    }
    test('page', () => expect(triple(1)).toBe(3))
    test('workers', async () => {
      expect(await ask(new Worker(new URL('./src/module.ts', import.meta.url), { type: 'module' }))).toBe(6)
      expect(await ask(new Worker(new URL('./src/classic.js', import.meta.url)))).toBe(4)
      expect(await ask(new Worker('/src/at-once.js', { type: 'module' }))).toBe(1)
      expect(await ask(new Imported())).toBe(4)
    })
    test('frame', async () => {
      const frame = document.createElement('iframe')
      frame.srcdoc = '<script type="module" src="/src/frame.js"></scr' + 'ipt>'
      document.body.append(frame)
      await new Promise(resolve => addEventListener('message', ({ data }) => data === 3 && resolve()))
      frame.remove()
      vi.useFakeTimers()
    })`,
}

test.for(hosts)("code in a browser's workers and frames counts once, on %s", async (host, { create, skip }) => {
  skipWithoutBrowser(skip)
  const project = create({ host, files: FILES, ...inBrowser(host), coverage: { istanbul: { perTest: true } } })
  const lines = Object.entries(await project.measure()).map(([file, { lines }]) => [file, lines])
  expect(Object.fromEntries(lines), project.output).toEqual({
    'src/shared.ts': { 1: 3, 2: 3 },
    'src/module.ts': { 2: 1, 3: 1 },
    'src/classic.js': { 1: 1, 2: 1 },
    'src/imported.js': { 1: 1, 2: 1 },
    'src/at-once.js': { 1: 1 },
    'src/frame.js': { 2: 1 },
    'src/idle.js': { 1: 0, 2: 0 },
  })
  expect(project.output).not.toContain('warning [')
  const namesAt = async place =>
    JSON.parse((await project.cli(['who', place, '--json'])).stdout).map(({ name }) => name)
  expect([await namesAt('src/frame.js:2'), await namesAt('src/classic.js:2')]).toEqual([['frame'], [null]])
})

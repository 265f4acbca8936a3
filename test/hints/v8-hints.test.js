// Vitest's V8 provider is the oracle.
import { expect } from 'vitest'
import { hosts, spec, test } from '../support/harness.js'
import { startRepository } from '../support/repository.js'

const source = `export function f(n) {
  log(1)
  /* v8 ignore next */
  log(2)
  log(3) /* c8 ignore next */
  log(4)
  /* v8 ignore next 2 */
  log(5)
  log(6)
  log(7)
  // v8 ignore next
  log(8)
  /* c8 ignore start */
  log(9)
  /* c8 ignore stop */
  /* node:coverage disable */
  log(10)
  /* node:coverage enable */
  /* node:coverage ignore next */
  log(11)
  /* v8 ignore if */
  if (n) {
    log(12)
  } else {
    log(13)
  }
  /* v8 ignore else */
  if (n) {
    log(14)
  } else {
    log(15)
  }
}
`
const files = {
  'src/a.js': source,
  'src/whole.js': '/* v8 ignore file */\nlog(1)\n',
  'a.test.js': spec('f', 'expect(f).toBeDefined()', './src/a.js'),
}

/** The calls of `log` that count as missed. */
function missed(coverage) {
  return Object.entries(coverage).flatMap(([path, { lines }]) =>
    files[path].split('\n').filter((line, index) => line.includes('log(') && lines[index + 1] === 0),
  )
}

const modes = hosts.flatMap(host =>
  host === 'v3'
    ? [
        [host, false],
        [host, true],
      ]
    : [[host, undefined]],
)

test.for(modes)('on %s (by syntax: %s), the same lines are left out', async ([host, bySyntax], { create }) => {
  const shared = { experimentalAstAwareRemapping: bySyntax }
  const ours = await create({ host, files, coverage: { ...shared, istanbul: { v8Hints: true } } }).measure()
  const theirs = await create({ host, files, way: 'upstream', coverage: { ...shared, provider: 'v8' } }).measure()
  expect(missed(ours)).toEqual(missed(theirs))
  expect(missed(ours)).not.toContain('  log(9)')
  if (bySyntax !== false) expect(ours['src/a.js'].branches).toEqual(theirs['src/a.js'].branches)
})

test('the patch gate and who pass over what they leave out', async ({ create }) => {
  const istanbul = { v8Hints: true, perTest: true, patch: { base: 'main', thresholds: { 100: true } } }
  const project = create({ files, coverage: { istanbul } })
  startRepository(project.root)
  project.write({ 'src/a.js': source.replace('log(9)', 'log(-9)') })
  await project.measure()
  expect((await project.cli(['who', 'src/a.js:14'])).output).not.toContain('No test ran')
  project.write({ 'src/a.js': source.replace('log(7)', 'log(-7)') })
  expect(await project.run()).toMatchObject({ exit: 1 })
})

// Vitest's V8 provider is the oracle.
import { expect } from 'vitest'
import { hosts, spec, test } from '../../support/harness.js'
import { startRepository } from '../../support/repository.js'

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

/** The arguments of the calls that stay in. They show that the two providers do not agree by both measuring nothing. */
const modesOn = host =>
  host === 'v3'
    ? [
        [host, false, [1, 4, 7, 8, 12, 13, 14, 15, 1]],
        [host, true, [1, 3, 6, 7, 10, 13, 14]],
      ]
    : [[host, undefined, [1, 3, 7, 10, 13, 14]]]
const modes = hosts.flatMap(modesOn)

test.for(modes)('on %s (by syntax: %s), the same lines are left out', async ([host, bySyntax, kept], { create }) => {
  const shared = { experimentalAstAwareRemapping: bySyntax }
  const ours = await create({ host, files, coverage: { ...shared, istanbul: { v8Hints: true } } }).measure()
  const theirs = await create({ host, files, way: 'upstream', coverage: { ...shared, provider: 'v8' } }).measure()
  expect(missed(ours)).toEqual(missed(theirs))
  expect(missed(ours).map(line => Number(/\d+/.exec(line)))).toEqual(kept)
  if (bySyntax !== false) expect(ours['src/a.js'].branches).toEqual(theirs['src/a.js'].branches)
})

test('the patch gate and who pass over what they leave out', async ({ create }) => {
  const istanbul = { v8Hints: true, perTest: true, patch: { base: 'main', thresholds: { 100: true } } }
  const project = create({ files, coverage: { istanbul } })
  startRepository(project.root)
  project.write({ 'src/a.js': source.replace('log(9)', 'log(-9)') })
  await project.measure()
  expect(project.output).toContain('Left out by ignore hints: 1 line')
  const who = async line => (await project.cli(['who', `src/a.js:${line}`])).output
  expect(await who(14)).toBe('No code here: src/a.js:14 holds no statement.\n')
  expect(await who(10)).toBe('No test ran this: src/a.js:10.\n')
  project.write({ 'src/a.js': source.replace('log(7)', 'log(-7)') })
  expect(await project.run()).toMatchObject({ exit: 1, output: expect.stringMatching(/src\/a\.js:10 .*log\(-7\)/) })
})

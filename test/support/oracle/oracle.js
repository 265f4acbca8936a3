// Compares the patch gate's verdicts on a project's sources with the probes that the same tests reach in a copy.
import { startRepository } from '../repository.js'
import { withProbes } from './probes.js'

/** A set-up file that appends each probe to reached.txt when it is first reached. */
const RECORDER = `import { appendFileSync } from 'node:fs'
const seen = {}
globalThis.probe = (name, index) => {
  if ((seen[name] ??= [])[index]) return
  seen[name][index] = true
  appendFileSync('reached.txt', index + ' ' + name + '\\n')
}`

/** The parts of a project's options that the oracle needs. */
export const forOracle = {
  setupFiles: ['recorder.js'],
  patch: { base: 'main', thresholds: { 100: true } },
}

const mapPaths = (sources, toValue) => Object.fromEntries(Object.keys(sources).map(path => [path, toValue(path)]))

/** `sources` maps paths to texts. Runs the project's tests on probed copies, and returns the probes of each. */
export async function runProbes(project, sources) {
  const probed = mapPaths(sources, path => withProbes(path, sources[path]))
  project.write({ ...mapPaths(sources, path => probed[path].code), 'recorder.js': RECORDER, 'reached.txt': '' })
  const probing = await project.vitest(['run'])
  if (probing.exit !== 0) throw new Error(`The probed sources fail their tests:\n${probing.output}`)
  for (const [, index, path] of project.read('reached.txt').matchAll(/^(\d+) (.*)/gm))
    probed[path].probes[index].isReached = true
  return probed
}

/**
 * Returns the disagreements, as lines of text, and the counts of what was compared. `probed` may be what `runProbes`
 * gave for another project with the same tests.
 * It leaves the project with a change of every line that fully ran, which a gate has to pass.
 */
export async function compareWithProbes(project, sources, probed) {
  probed ??= await runProbes(project, sources)
  const mapSources = toText => mapPaths(sources, toText)
  project.write(mapSources(() => ''))
  const repository = startRepository(project.root)
  project.write(sources)
  const { output } = await project.run()
  if (!project.exists('coverage/patch.json')) throw new Error(`The gate did not judge:\n${output}`)
  const { files } = project.json('coverage/patch.json')

  const result = { probes: 0, unreached: 0, escaped: 0, falsePasses: [], falseAlarms: [] }
  const bases = mapSources(path => {
    const missedLines = compareFile({ path, text: sources[path], ...probed[path] }, files[path] ?? {}, result)
    const lines = sources[path].split('\n')
    // A diff could take a line for another with the same text.
    const kept = new Set([...missedLines].map(line => lines[line - 1]))
    return lines.map((text, index) => (kept.has(text) ? text : `// line ${index}`)).join('\n')
  })
  repository.git('checkout', '-q', 'main')
  project.write(bases)
  repository.commit()
  repository.git('checkout', '-q', '-b', 'fully-run')
  project.write(sources)
  return result
}

/** Adds to `result`, and returns the lines that hold something unreached. */
function compareFile({ path, text, probes, placeOf }, verdicts, result) {
  const { uncoveredLines = [], uncoveredBranchLines = [], partlyRunLines = [] } = verdicts
  const lines = text.split('\n')
  const lineOf = offset => placeOf(offset).line + 1
  const describe = (line, column = 0) => `${path}:${line}:${column}  ${lines[line - 1].slice(column).trim()}`

  function isNamed(line, column) {
    const parts = partlyRunLines.find(partly => partly.line === line)?.parts
    return parts?.some(part => part.column <= column && column < part.endColumn) ?? uncoveredLines.includes(line)
  }

  const unreached = probes.filter(({ isReached }) => !isReached)
  const missedLines = new Set()
  for (const [start, end] of unreached.flatMap(({ start, end, extent }) => [[start, end], extent ?? [start, end]]))
    for (let line = lineOf(start); line <= lineOf(end); line++) missedLines.add(line)
  for (const line of new Set([...uncoveredLines, ...uncoveredBranchLines, ...partlyRunLines.map(({ line }) => line)]))
    if (!missedLines.has(line)) result.falseAlarms.push(describe(line))

  const functionStarts = new Set(probes.filter(({ isFunction }) => isFunction).map(({ start }) => start))
  // Of the probes that start with one token, the innermost speaks for it.
  const byToken = new Map(
    probes.flatMap(probe => (probe.end > probe.start ? [[firstToken(text, probe.start, functionStarts), probe]] : [])),
  )
  // In a file that nothing loads, the gate lists a function by its body.
  const isLoaded = unreached.length < probes.length
  for (const [offset, probe] of byToken) {
    const { line, character } = placeOf(offset)
    const isMissed = isNamed(line + 1, character)
    if (probe.isReached && isMissed && !isInUntakenCase(probe)) result.falseAlarms.push(describe(line + 1, character))
    if (probe.isReached || isMissed || (probe.isFunction && !isLoaded)) continue
    if (escapes(probe)) result.escaped++
    else result.falsePasses.push(describe(line + 1, character))
  }
  // Istanbul starts the first arm of an `if`, and a missing `else`, at the `if`.
  for (const { start, end, extent = [start] } of unreached) {
    const isNoticed = [start, extent[0]].some(offset => uncoveredBranchLines.includes(lineOf(offset)))
    if (start === end && !isNoticed && !uncoveredLines.includes(lineOf(extent[0])))
      result.falsePasses.push(describe(lineOf(start)))
  }
  result.probes += probes.length
  result.unreached += unreached.length
  return missedLines
}

/** Parentheses around a value run nothing, but those of parameters start a function. */
function firstToken(text, start, functionStarts) {
  const skipped = /[(\s]|\/\*[^]*?\*\/|\/\/.*/y
  skipped.lastIndex = start
  return functionStarts.has(start) || !skipped.test(text) ? start : firstToken(text, skipped.lastIndex, functionStarts)
}

/** The test of a `case` that never matched is evaluated, and yet a missed branch. */
const isInUntakenCase = probe => !!probe && (probe.isCase ? !probe.isReached : isInUntakenCase(probe.parent))

/** As docs/patch.md lists: behind a short circuit, or after a throw within the statement. */
function escapes({ isBehindShortCircuit, isConditional, parent }) {
  return isBehindShortCircuit || (!isConditional && !!parent && (parent.isReached || escapes(parent)))
}

// Checks `who` on zod: a test is listed for a line exactly when running that test alone runs the line.
import { workloads } from './workloads.js'

const TEST_FILES = ['array', 'bigint', 'catch', 'tuple'].map(name => `src/v4/classic/tests/${name}.test.ts`)
const SOURCES = ['src/v4/core/checks.ts', 'src/v4/core/schemas.ts', 'src/v4/core/parse.ts']
const LINES_PER_KIND = 6

const project = workloads.zod({ coverage: { istanbul: { perTest: true, engine: 'oxc' } } })
await project.run([...TEST_FILES, '--coverage.reportsDirectory=recorded'])
const { tests } = project.json('recorded/tests.json')
const whole = project.coverage('recorded/coverage-final.json')
const sample = list => list.filter((_, index) => index % Math.ceil(list.length / LINES_PER_KIND) === 0)
const counts = { agreed: 0, disagreed: 0 }

/** For each source, the hits of a line's statements and of the functions that it declares. */
async function hitsByLine(args) {
  const summary = await project.measure(args)
  const data = project.json('coverage/coverage-final.json')
  const entries = SOURCES.map(source => {
    const { lines } = summary[source]
    const { fnMap, f } = data[project.path(source)]
    for (const [id, { decl }] of Object.entries(fnMap)) lines[decl.start.line] += f[id]
    return [source, lines]
  })
  return Object.fromEntries(entries)
}

for (const file of TEST_FILES) {
  const inFile = tests.filter(test => test.file === file && test.name)
  const alone = name => hitsByLine([file, '-t', `^${name.replace(/[^\w ]/g, '.')}$`])
  const imported = await alone('no such test')
  for (const { name } of [inFile[0], inFile.at(-1)]) {
    const single = await alone(name)
    for (const source of SOURCES) {
      const ran = line => single[source][line] > imported[source][line]
      const lines = Object.keys(whole[source].lines).filter(line => whole[source].lines[line])
      for (const line of [...sample(lines.filter(ran)), ...sample(lines.filter(line => !ran(line)))]) {
        const listed = JSON.parse(
          (await project.cli(['who', `${source}:${line}`, '--json', '--dir', 'recorded'])).stdout,
        )
        const agrees = listed.some(test => test.file === file && test.name === name) === ran(line)
        counts[agrees ? 'agreed' : 'disagreed']++
        if (!agrees)
          console.log(
            `${source}:${line} ${ran(line) ? 'runs' : 'does not run'} in "${name}" alone; ` +
              `who lists ${listed.filter(test => test.file === file).map(test => test.name)}`,
          )
      }
    }
  }
}
console.log(counts)
project.dispose()
process.exitCode = counts.disagreed ? 1 : 0

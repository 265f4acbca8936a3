import { resolve } from 'node:path'
import { verdictOf } from '../judge/checks/verdict'
import { findInputs } from '../measure/merge/find-inputs'
import { MergedInputs } from '../measure/merge/merge-inputs'
import { parsePathMapping } from '../measure/merge/path-mapping'
import { assertWritable } from '../output/directory/disk-faults'
import { withDirectoryLock } from '../output/directory/lock'
import { endangeredInput } from '../output/reports/protect-inputs'
import { loadIstanbulReports } from '../output/reports/report-library'
import { assertReportersExist, isCustomReporter, type ReporterEntry } from '../output/reports/reporter-names'
import { drawVerdict, writeFigures } from '../output/reports/write-reports'
import { UserError } from '../platform/support/errors'
import { realPath, relativePath } from '../platform/support/files'
import { plural } from '../platform/support/text'
import { Warnings } from '../platform/support/warnings'
import { toCoverageMap } from '../record/model/file-result'
import { bareRun } from '../record/model/run'
import { loadBabelParser } from '../syntax/parsing/babel-parser'
import { asUsage, parseCommand, UsageError } from './usage'

export async function merge(args: string[]): Promise<void> {
  const { values, tokens } = parseCommand(args, {
    'out': { type: 'string' },
    'reporter': { type: 'string', multiple: true },
    'map-path': { type: 'string', multiple: true },
  })
  const names = values.reporter ?? []
  const patterns: string[] = []
  let lastOption: string | undefined
  for (const token of tokens) {
    if (token.kind === 'option') lastOption = token.name
    if (token.kind !== 'positional') continue
    // `--reporter text lcov` names two reporters.
    if (lastOption === 'reporter' && !isCustomReporter(token.value)) names.push(token.value)
    else patterns.push(token.value)
  }
  if (!patterns.length) throw new UsageError('merge needs at least one file, folder or glob.')
  if (!values.out) throw new UsageError('merge needs --out <dir>.')

  const root = realPath(process.cwd())
  const directory = resolve(root, values.out)
  const reporters = (names.length ? names : ['json', 'text']).map((name): ReporterEntry => [name, {}])
  const mappings = asUsage(() => (values['map-path'] ?? []).map(mapping => parsePathMapping(mapping, '--map-path')))
  asUsage(() => assertReportersExist(reporters, root))
  if (names.includes('record'))
    throw new UsageError('Only a run of tests can write a record. Choose another --reporter.')
  const inputs = findInputs(patterns, root)
  const victim = endangeredInput(inputs, directory, reporters)
  if (victim)
    throw new UserError(
      `The reports could overwrite the input ${relativePath(root, victim)}. Nothing was written. ` +
        'Choose another --out directory.',
    )
  assertWritable(directory)

  const merged = await MergedInputs.read(inputs, { root, mappings, mappingOption: '--map-path from=to' })
  const parse = loadBabelParser()
  const files = merged.alone(parse)
  const warnings = merged.warnings(root)
  const job = { root, directory, reporters, library: loadIstanbulReports(), print: console.log }
  const remarks = warnings.map(({ message }) => message)
  await withDirectoryLock(directory, async () => {
    await writeFigures(toCoverageMap(files), job)
    await drawVerdict({ root, run: bareRun(root, files), verdict: verdictOf([]), parse, remarks }, job)
  })
  const printer = new Warnings([], console.error)
  for (const warning of warnings) printer.add(warning)
  console.error(`Merged ${plural(inputs.length, 'input')} covering ${plural(files.size, 'file')} into ${values.out}.`)
}

// Finds the sources that the config of `check` selects, and of which no record knows.
import type { Vitest } from 'vitest/node'
import { isInside, relativePath } from '../../platform/support/files'
import { listed } from '../../platform/support/text'
import type { FileSelection } from '../../platform/vitest/file-selection'
import { RECORD_AGAIN, type RecordedRun } from '../../record/formats/format'
import { bareRun, filesKnownTo, type Run } from '../../record/model/run'
import type { Measurement } from '../collect/measurement'

export const filesIn = (records: RecordedRun[]): Set<string> =>
  new Set(
    records.flatMap(({ run, origin }) => [
      ...filesKnownTo(run),
      ...origin.passedOver,
      ...run.testFiles.map(({ file }) => file),
    ]),
  )

/** The selected files that the records should have had. Under `--project`, those are in its projects' folders. */
export async function expectedOf(run: Run, { projects }: Vitest, selection: FileSelection): Promise<string[]> {
  const names = new Set(run.testFiles.map(({ project }) => project))
  const roots = projects.flatMap(({ name, config }) => (names.has(name) ? config.root : []))
  return (await selection.listExpected()).filter(file => !run.projects || roots.some(root => isInside(root, file)))
}

/** Returns an error if one of the files has code. They are compiled, since only that shows it. */
export async function whyUnrecorded(files: string[], root: string, measurement: Measurement): Promise<string[]> {
  const [wanted, compiled] = [new Set(files), await measurement.including(bareRun(root), files)]
  const lacking = filesKnownTo(compiled).filter(
    file => wanted.has(file) && compiled.files.get(file)?.rowless !== 'no-code',
  )
  if (!lacking.length) return []
  return [
    `No record holds ${listed(lacking.map(file => relativePath(root, file)))}, which the config selects. ` +
      `${RECORD_AGAIN} Or give check the coverage.include that they ran with.`,
  ]
}

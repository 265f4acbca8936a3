import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { REPORTERS } from '../../record/model/report-names'
import { guardDisk } from '../directory/disk-faults'
import type { ReporterEntry } from './reporter-names'

/** The file that one of this package's reporters writes, from the reports directory. */
export const fileOf = ([name, { file }]: ReporterEntry): string => (typeof file === 'string' ? file : REPORTERS[name]!)

/** Without content, an earlier run's file of that name is removed. */
export function saveReport(directory: string, name: string, content: string | undefined): void {
  const path = resolve(directory, name)
  guardDisk(directory, () => {
    if (content === undefined) return rmSync(path, { force: true })
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, content)
  })
}

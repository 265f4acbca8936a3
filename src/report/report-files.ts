import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { guardDisk } from '../reports-directory/disk-faults'
import type { ReporterEntry } from './reporter-names'

/** The file that the explorer or the Markdown reporter writes, from the reports directory. */
export function fileOf([name, { file }]: ReporterEntry): string {
  if (typeof file === 'string') return file
  return name === 'explorer' ? 'explorer.html' : 'coverage.md'
}

/** Without content, an earlier run's file of that name is removed. */
export function saveReport(directory: string, name: string, content: string | undefined): void {
  const path = resolve(directory, name)
  guardDisk(directory, () => {
    if (content === undefined) return rmSync(path, { force: true })
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, content)
  })
}

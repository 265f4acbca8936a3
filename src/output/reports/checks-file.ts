import { join } from 'node:path'
import { tryRead } from '../../platform/support/files'
import type { RunVerdict } from '../../record/model/check'
import { DATA_FILES } from '../../record/model/report-names'
import { saveReport } from './report-files'

export const CHECKS_VERSION = 1

export function saveChecks(directory: string, verdict: RunVerdict): void {
  saveReport(directory, DATA_FILES.checks, `${JSON.stringify({ version: CHECKS_VERSION, ...verdict }, null, 2)}\n`)
}

/** Removes an earlier run's verdict from a directory that is not cleaned. Another tool's file of that name stays. */
export function removeChecks(directory: string): void {
  const isOwn = /"version": \d+,\s+"status": "\w+",\s+"summary"/.test(tryRead(join(directory, DATA_FILES.checks)) ?? '')
  if (isOwn) saveReport(directory, DATA_FILES.checks, undefined)
}

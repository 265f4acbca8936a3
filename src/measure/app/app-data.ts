// The files in `coverage-app` are ordinary Istanbul JSON. What else a merge needs is under one more key of each entry.
import type { FileCoverageData } from 'istanbul-lib-coverage'
import type { FileResult } from '../../record/model/file-result'
import type { TestRun } from '../../record/model/test-catalog'
import type { AppSource } from './page/definition'

export const APP_NOTES_VERSION = 1

export interface AppNotes extends Pick<FileResult, 'tests' | 'unreported'> {
  version: number
  /** For an entry without items, which has no item to carry that. */
  source: AppSource
  /** What the numbers in `tests` stand for, with absolute paths. Only a file's first entry has it. */
  catalog?: TestRun[]
  /** A sentence for each realm whose hits are known to be missing. It is beside `catalog`. */
  losses?: string[]
}

export type AppEntry = FileCoverageData & { vitestIstanbulApp?: AppNotes }

/** Takes the marks of `appCoverage` off an entry, and returns them. A collector may have added several entries up. */
export function takeAppSources({ statementMap, fnMap, branchMap, vitestIstanbulApp }: AppEntry): AppSource[] {
  const items = [branchMap, fnMap, statementMap].flatMap(map => Object.values(map) as { appSource?: AppSource }[])
  const marked = items.filter(({ appSource }) => appSource)
  const sources = [vitestIstanbulApp?.source ?? [], ...marked.map(({ appSource }) => appSource!)].flat()
  for (const item of marked) delete item.appSource
  return sources
}

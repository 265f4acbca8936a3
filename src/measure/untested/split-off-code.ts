// A plugin may move some of a script's code into a module that is loaded on demand, as routers do with a page's
// component. If no test loads that module, upstream's totals lack its code.
import { queryOf, type Variant } from '../../compile/module/variant'
import { groupBy } from '../../platform/support/collections'
import { relativePath, withoutQuery } from '../../platform/support/files'
import { listed, printable } from '../../platform/support/text'
import type { Warning } from '../../platform/support/warnings'
import type { FileResult } from '../../record/model/file-result'
import type { RunResults } from '../../record/model/run'
import { isScriptFile } from '../../syntax/parsing/original'

export const isSplitOff = ({ moduleId }: Variant, [main]: Variant[]): boolean =>
  isScriptFile(withoutQuery(moduleId)) && moduleId !== main!.moduleId

/** For each script that tests loaded only in part, the queries of the modules that they did load. */
export function partlyLoadedScripts(loaded: Variant[]): Map<string, Set<string>> {
  const scripts = new Map<string, Set<string>>()
  for (const [file, variants] of groupBy(loaded, ({ moduleId }) => withoutQuery(moduleId))) {
    const queries = new Set(variants.map(({ moduleId }) => queryOf(moduleId)))
    const lacksPart = variants.some(({ parts }) => parts?.some(part => !queries.has(queryOf(part))))
    if (lacksPart && isScriptFile(file)) scripts.set(file, queries)
  }
  return scripts
}

/** A script that a test imports with a query of its own is the whole script again, and no part of it. */
export function withOnlySplitOffParts(results: FileResult[], loaded: Variant[]): FileResult[] {
  const splitOff = new Set(loaded.flatMap(({ parts = [] }) => parts.map(queryOf)))
  for (const result of results) if (isScriptFile(result.data.path) && !splitOff.has(result.part!)) delete result.part
  return results
}

export function splitOffWarning(root: string, { uncountedParts = [] }: RunResults): Warning | undefined {
  if (!uncountedParts.length) return undefined
  const files = [...new Set(uncountedParts.map(withoutQuery))]
  const names = printable(listed(files.map(file => relativePath(root, file)).sort()))
  return {
    id: 'split-off-code',
    message:
      `A plugin splits code off ${names}, and no test loads that code. As with upstream, the totals lack it, so they ` +
      'are too high. Remove sourceOnly: false to count it, or turn the splitting off in tests.',
  }
}

// Finds what has become of the items of a stored run.
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { ReadingOptions } from '../../../lines/what-ran/what-ran'
import type { Measurement } from '../../../measure/collect/measurement'
import { Change } from '../../../platform/git/change'
import { textsIn, withoutIdent } from '../../../platform/git/committed-texts'
import type { Git } from '../../../platform/git/git'
import {
  digest,
  isInside,
  plainText,
  realPath,
  relativePath,
  slash,
  sourceDigest,
  tryRead,
} from '../../../platform/support/files'
import type { FileSelection } from '../../../platform/vitest/file-selection'
import type { FileResult } from '../../../record/model/file-result'
import { emptyFile } from '../../../record/model/istanbul-data'
import type { RunResults } from '../../../record/model/run'
import { isCodeFile } from '../../../syntax/parsing/original'
import { resultIn, type Baseline, type Measured } from '../format'
import { FileVersion, ranByKey } from './file-version'
import { followEdits, type FollowedEdits } from './follow-edits'
import type { FollowedItem } from './follow-items'

/** The present run, and what is needed to read its sources. */
export interface PresentRun {
  root: string
  git: Git
  results: RunResults
  measured: Measured
  selection: FileSelection
  measurement: Measurement
  reading: ReadingOptions
}

export interface FollowedRun extends FollowedEdits {
  /** The items that have come or gone, or that have a history. */
  items: FollowedItem[]
  /** The present paths of renamed files, by their earlier ones. All paths here are from the Vitest root. */
  renamed: Map<string, string>
  /** Changed files whose earlier text git does not have. */
  unfollowed: string[]
  /** Unchanged files that the baseline did not measure. */
  notInBaseline: string[]
  /** Measured files that did not exist then, under any name. */
  added: string[]
}

/** `commit` is where the earlier texts are looked for. In a shallow clone it may be later than the baseline's. */
export async function followRun(baseline: Baseline, commit: string, run: PresentRun): Promise<FollowedRun> {
  const { root, measured, reading, selection } = run
  const pathOf = (name: string): string => slash(resolve(root, name))
  const versionOf = (name: string, result: FileResult, text?: string): FileVersion =>
    new FileVersion(name, result, () => text ?? plainText(tryRead(pathOf(name)) ?? ''), reading)
  const isOfInterest = ({ from, earlierKey, ranBefore, ranNow }: FollowedItem): boolean =>
    ranBefore !== ranNow || baseline.histories[from.name]?.[earlierKey] !== undefined

  const items: FollowedItem[] = []
  const edited = new Map<string, FileResult>()
  for (const [name, entry] of Object.entries(baseline.files)) {
    // A source that is not on disk, such as one that only a source map holds, has no hash and cannot be followed.
    if (entry.hash === undefined) continue
    const present = Object.hasOwn(measured.files, name) ? measured.files[name] : undefined
    const isSame = present?.hash === entry.hash && present.places === entry.places
    if (isSame && present.ran === entry.ran && !baseline.histories[name]) continue
    const before = resultIn(baseline, name, pathOf(name))!
    if (!isSame) edited.set(name, before)
    else {
      const followed = followByKey(versionOf(name, before), versionOf(name, resultIn(measured, name, pathOf(name))!))
      for (const item of followed) if (isOfInterest(item)) items.push(item)
    }
  }
  const newFiles = Object.keys(measured.files).filter(name => !Object.hasOwn(baseline.files, name))
  if (!edited.size && !newFiles.length && !(items.length && baseline.tests.length))
    return { items, renamed: new Map(), reformatted: [], tooLarge: [], unfollowed: [], notInBaseline: [], added: [] }

  const { texts, renamed, changed, added } = readEarlier(Array.from(edited.keys(), pathOf), commit, run)
  const earlier: FileVersion[] = []
  const unfollowed: string[] = []
  for (const [name, result] of edited) {
    const { hash } = baseline.files[name]!
    const committed = texts.get(pathOf(name)) ?? ''
    const text = [committed, withoutIdent(committed)].find(text => digest(text) === hash)
    if (text !== undefined || sourceDigest(pathOf(name)) === hash) earlier.push(versionOf(name, result, text))
    else if (!result.untested && existsSync(pathOf(renamed.get(name) ?? name))) unfollowed.push(name)
  }

  const successors = earlier.flatMap(({ name }) => [name, renamed.get(name) ?? []].flat()).map(pathOf)
  const others = [...changed.filter(file => isCodeFile(file) && selection.measures(file)), ...newFiles.map(pathOf)]
  const present = earlier.length ? [...new Set([...successors, ...others])].filter(existsSync) : []
  // Without `coverage.include`, a file that no test loads any more has no result yet.
  const { files } = await run.measurement.including(run.results, present.filter(selection.measures))
  const later = new Map(
    present.map(path => {
      const name = relativePath(root, path)
      const result = resultIn(measured, name, path) ?? files.get(path) ?? { data: emptyFile(path), untested: true }
      return [name, versionOf(name, result)]
    }),
  )
  const followed = followEdits(earlier, [...later.values()], ({ name }) => later.get(renamed.get(name) ?? name))
  const isChanged = new Set(changed)
  return {
    ...followed,
    items: items.concat(followed.items.filter(isOfInterest)),
    renamed,
    unfollowed,
    notInBaseline: newFiles.filter(name => !isChanged.has(pathOf(name))),
    added: newFiles.filter(name => added.has(pathOf(name))),
  }
}

/** Follows a file that has the same text and the same items as before. */
function followByKey(from: FileVersion, to: FileVersion): FollowedItem[] {
  const now = ranByKey(to.result)
  return Array.from(ranByKey(from.result), ([key, ranBefore]) => {
    return { from, earlierKey: key, ranBefore, to, key, ranNow: now.get(key)! }
  })
}

/** Asks git for the earlier texts of `files`, and for the files that have changed or were renamed since. */
function readEarlier(files: string[], commit: string, { git, root, results }: PresentRun) {
  const known = [...new Set([...files, ...results.files.keys()])]
  const { repositories: comparisons, files: changed } = new Change(git, commit, { root, known, isWanted: isCodeFile })
  const texts = new Map<string, string>()
  const renamed = new Map<string, string>()
  const added = new Set<string>()
  for (const comparison of comparisons) {
    const { directory } = comparison.git
    const isOwn = (file: string): boolean =>
      comparisons.findLast(other => isInside(other.git.directory, realPath(file))) === comparison
    const byName = new Map(files.filter(isOwn).map(file => [relativePath(directory, realPath(file)), file]))
    for (const [name, text] of textsIn(comparison.git, comparison.commit, [...byName.keys()]))
      texts.set(byName.get(name)!, text)
    for (const [file, name] of comparison.changed) {
      const before = name === undefined ? undefined : relativePath(realPath(root), resolve(directory, name))
      if (before === undefined) added.add(file)
      else if (before !== relativePath(root, file)) renamed.set(before, relativePath(root, file))
    }
  }
  return { texts, renamed, changed, added }
}

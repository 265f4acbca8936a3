// When the baseline is older than the merge base, the base branch may have lost code by itself since.
import { basename, resolve } from 'node:path'
import { textsIn } from '../../platform/git/committed-texts'
import { editedFiles, type FileEdit } from '../../platform/git/edited-files'
import { getOrCreate } from '../../platform/support/collections'
import { plainText, realPath, relativePath, tryRead } from '../../platform/support/files'
import { usagesIn } from '../../record/formats/file-entry'
import { describeTest } from '../../record/model/test-catalog'
import { isCodeFile } from '../../syntax/parsing/original'
import type { FollowedItem } from './follow/follow-items'
import type { PresentRun } from './follow/follow-run'
import type { Measured } from './format'
import type { Influence } from './influence'
import type { FormerTest } from './losses'
import { entryOf } from './packing'

/** The edits since an older baseline. */
export interface EditsSince {
  /** Those of the base branch, up to the merge base. A shallow clone that lacks the baseline's commit has none. */
  ofBase: Map<string, FileEdit> | undefined
  ofChange: Map<string, FileEdit>
  /** A file's text in the baseline's commit, in the merge base, and now. It is empty where there is no such file. */
  textsOf: (file: string) => string[]
  /** The texts that some files had in the merge base. */
  textsAtMergeBase: (files: string[]) => string[]
}

export function editsSince(commit: string, mergeBase: string, { git, root }: PresentRun): EditsSince {
  const texts = new Map<string, string[]>()
  const nameOf = (path: string): string => relativePath(git.directory, realPath(resolve(root, path)))
  function read(path: string): string[] {
    const name = nameOf(path)
    return [...[commit, mergeBase].map(at => textsIn(git, at, [name]).get(name) ?? ''), plainText(tryRead(path) ?? '')]
  }
  return {
    ofBase: editedFiles(git, root, commit, mergeBase),
    ofChange: editedFiles(git, root, mergeBase)!,
    textsOf: file => getOrCreate(texts, file, () => read(resolve(root, file))),
    textsAtMergeBase: files => [...textsIn(git, mergeBase, files.map(nameOf)).values()],
  }
}

/**
 * Returns a function that tells whether the base branch can have lost an item, and the change cannot. `formerTests` are
 * all tests of the baseline, and `testsOf` gives those that ran an item.
 */
export function inheritedLossFinder(
  { ofBase, ofChange, textsOf, textsAtMergeBase }: EditsSince,
  influence: Influence,
  formerTests: FormerTest[],
  testsOf: (item: FollowedItem) => FormerTest[],
): (item: FollowedItem) => boolean {
  if (ofBase && ![...ofBase.keys()].some(file => influence.matters(file))) return () => false
  // A new source or test takes nothing away, unless an edited file uses it.
  const edited = [...ofChange].flatMap(([file, { isNew }]) => (isNew && influence.isKnown(file) ? [] : file))

  const skipped = new Map<string, number>()
  for (const { file, state } of formerTests) skipped.set(file, (skipped.get(file) ?? 0) + Number(state === 'skipped'))
  // Skipping a test edits one line. With any further line, a test file may have come to run other code.
  const grown = [...(ofBase ?? [])].flatMap(([file, { addedLines }]) =>
    influence.isTestFile(file) && !(addedLines <= (skipped.get(file) ?? 0)) ? file : [],
  )
  function wasDropped({ file, name, state }: FormerTest): boolean {
    if (state === 'runs' || !ofBase?.has(file)) return false
    if (!ofChange.has(file)) return true
    // Both have edited the file, so the lines with the test's titles tell which of them dropped it.
    const titles = name?.split(' > ') ?? []
    const [atBaseline, atMergeBase, now] = textsOf(file).map(text =>
      text
        .split('\n')
        .filter(line => titles.some(title => [...`'"\``].some(quote => line.includes(quote + title + quote))))
        .join(),
    )
    return atBaseline !== atMergeBase && atMergeBase === now
  }
  // A test that the base branch added and the change deletes is in neither run.
  const unknown = edited.filter(file => ofBase?.get(file)?.isNew && influence.matters(file) && !influence.isKnown(file))

  const dropped = new Set(formerTests.filter(wasDropped).map(describeTest))

  // Those newer tests can have run an item only if some file that has changed names the way to it.
  const newer = [...grown, ...unknown]
  let words: Set<string> | undefined
  function mayBeRunByNewer({ from }: FollowedItem, testFiles: string[]): boolean {
    if (!newer.length) return false
    const isCode = (file: string): boolean => influence.isKnown(file) || unknown.includes(file)
    words ??= new Set(textsAtMergeBase([...ofBase!.keys(), ...edited].filter(isCode)).flatMap(wordsIn))
    const modules = [from.name, ...influence.sourcesRunBy(testFiles)].map(moduleNameOf)
    return [...modules, ...(from.text.match(EXPORTED_NAME) ?? [])].some(name =>
      wordsIn(name).every(word => words!.has(word)),
    )
  }

  const answers = new Map<string, boolean>()
  return item => {
    const tests = testsOf(item)
    const files = [...new Set(tests.map(({ file }) => file))]
    const kept = [...new Set(tests.flatMap(test => (dropped.has(describeTest(test)) ? [] : test.file)))]
    return getOrCreate(answers, JSON.stringify([item.from.name, item.to.name, files, kept]), () => {
      const atMergeBase = files.length ? new Set([...kept, ...(mayBeRunByNewer(item, files) ? newer : [])]) : undefined
      return !influence.reaches(edited, item, atMergeBase)
    })
  }
}

const EXPORTED_NAME = /(?<=\bexport\s+(?:(?:default|async|abstract)\s+)*(?:function\*?|class|const|let|var)\s+)[\w$]+/g
const wordsIn = (text: string): string[] => text.match(/[\p{L}\d_$]+/gu) ?? []
const moduleNameOf = (file: string): string => basename(file.replace(/(\/index)?\.\w+$/, ''))

/**
 * Lists the sources whose loss no baseline can show: the base branch has since added to them and to its tests, the
 * change takes lines out of those tests, and some of their code does not run.
 */
export function newerThanBaseline({ ofBase, ofChange }: EditsSince, influence: Influence, present: Measured): string[] {
  const grown = [...(ofBase ?? [])].flatMap(([file, { addedLines }]) => (addedLines === 0 ? [] : file))
  const mayBeTest = (file: string): boolean =>
    influence.isTestFile(file) || (!influence.isKnown(file) && isCodeFile(file) && ofBase!.get(file)!.isNew)
  if (!grown.some(file => mayBeTest(file) && ofChange.get(file)?.removedLines)) return []
  return grown.filter(
    file => Object.hasOwn(present.files, file) && usagesIn(entryOf(present.files[file]!)).some(([, hits]) => !hits),
  )
}

// A page, such as an HTML file, that no plugin compiles. Its scripts are code that no counter can see.
import { linesIn } from '../../platform/git/line-diff'
import { tryRead } from '../../platform/support/files'
import { isItemless } from '../../record/model/file-result'
import { filesWithGap, type Run } from '../../record/model/run'
import { embeddedScripts } from '../../syntax/parsing/embedded-scripts'
import { LineTable } from '../../syntax/parsing/position'

const PAGE = /\.(html?|xhtml|svg|mdx?|svx|ejs|hbs|njk|liquid)$/i

export function isUncountedPage(file: string, run: Run): boolean {
  const result = run.files.get(file)
  if (!PAGE.test(file) || (result && !isItemless(result))) return false
  return !filesWithGap(run, 'does-not-compile').includes(file) && embeddedScripts(tryRead(file) ?? '').length > 0
}

export function linesOfScripts(text: string): Set<number> {
  const lines = new LineTable(text)
  return new Set(
    embeddedScripts(text).flatMap(({ start, end }) => {
      const content = text.slice(start, end)
      const [first, last] = [end - content.trimStart().length, start + content.trimEnd().length - 1]
      return linesIn({ start: lines.lineAt(first), end: lines.lineAt(last) + 1 })
    }),
  )
}

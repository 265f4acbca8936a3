import type { Vitest } from 'vitest/node'
import { relativePath } from '../platform/support/files'
import { listed, printable } from '../platform/support/text'
import type { Warning } from '../platform/support/warnings'
import { otherCompilers } from '../platform/vitest/plugins'
import type { RunResults } from '../record/model/run'

/** Returns a warning that names the files which a plugin has reprinted without a source map, if there are any. */
export function shiftedLinesWarning(ctx: Vitest, { files }: RunResults): Warning | undefined {
  const shifted = [...files].filter(([, { unreported }]) => unreported?.wrongPlaces === 'lines')
  if (!shifted.length) return undefined
  const names = listed(shifted.map(([path]) => relativePath(ctx.config.root, path)))
  return {
    id: 'missing-source-map',
    message: printable(
      `${culprit(ctx)} changes ${names} without a source map, so the reports show counts on the wrong lines. ` +
        'The patch gate finds the right lines by comparing the code, and takes what it cannot find as not run. ' +
        'Make the plugin give a source map.',
    ),
  }
}

/** Names the plugin that may have made the change. Vite does not say which one did, but there are few candidates. */
function culprit(ctx: Vitest): string {
  const names = otherCompilers(ctx)
  if (names.length === 1) return `The plugin ${names[0]}`
  return names.length ? `One of the plugins ${listed(names)}` : 'A plugin'
}

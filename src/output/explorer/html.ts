import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { deflateRawSync } from 'node:zlib'
import type { RunVerdict } from '../../record/model/check'
import type { MutationSummary } from '../../record/model/mutation-summary'
import { escapeMarkup } from '../wording/markup'
import { dataWithoutCoverage, explorerData, type ExplorerData, type ExplorerInput } from './data'
import { PARTS } from './format'

const readAsset = (name: string): string => readFileSync(new URL(`explorer/${name}`, import.meta.url), 'utf8')

const packedPart = (id: string, packed: string): string => `<script type="text/plain" id="${id}">${packed}</script>`

const pack = (value: unknown): string => deflateRawSync(JSON.stringify(value), { level: 3 }).toString('base64')

const jsonPart = (id: string, value: unknown): string =>
  `<script type="application/json" id="${id}">${JSON.stringify(value).replaceAll('<', '\\u003c')}</script>`

const withPart = (page: string, id: string, value: unknown): string =>
  page.replace(new RegExp(`^<script type="application/json" id="${id}">[^<]*</script>$`, 'm'), () =>
    jsonPart(id, value),
  )

/** The page has the places in its own views. */
const withoutPlaces = (verdict: RunVerdict): RunVerdict => ({
  ...verdict,
  checks: verdict.checks.map(check => ({ ...check, findings: check.findings.map(one => ({ ...one, places: [] })) })),
})

export const explorerPage = (input: ExplorerInput): string => pageOf(explorerData(input), input.verdict)

/** Whether this build wrote a page. */
export const isExplorerPage = (text: string): boolean => text.includes(readAsset('app.js'))

/** Puts the survivors and their verdict into a page. Any other text gives way to a page with only them. */
export function withSurvivors(earlier: string, root: string, verdict: RunVerdict, summary?: MutationSummary): string {
  const page = isExplorerPage(earlier) ? earlier : pageOf(dataWithoutCoverage(root), verdict)
  return withPart(withPart(page, PARTS.verdict, withoutPlaces(verdict)), PARTS.mutation, summary ?? null)
}

function pageOf({ overview, sourceAt, tests }: ExplorerData, verdict: RunVerdict): string {
  const script = readAsset('app.js')
  const scriptHash = createHash('sha256').update(script).digest('base64')
  const policy = `default-src 'none'; script-src 'sha256-${scriptHash}'; style-src 'unsafe-inline'; img-src data:`
  const grammars = new Set(overview.files.flatMap(({ grammar }) => grammar ?? []))
  return [
    '<!doctype html>',
    '<html lang="en"><head><meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="${policy}">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    '<link rel="icon" href="data:,">',
    `<title>${escapeMarkup(`${overview.title} coverage`.trim())}</title>`,
    `<style>${readAsset('app.css')}</style></head><body>`,
    '<div id="app"><p>This report needs JavaScript. If your CI server blocks scripts, download the file.</p></div>',
    jsonPart(PARTS.overview, overview),
    jsonPart(PARTS.verdict, withoutPlaces(verdict)),
    jsonPart(PARTS.mutation, null),
    ...overview.files.map(({ index }) => packedPart(PARTS.source(index), pack(sourceAt(index)))),
    ...Array.from(grammars, name => packedPart(PARTS.grammar(name), readAsset(`${name}.grammar`))),
    ...(tests ? [packedPart(PARTS.tests, pack(tests))] : []),
    `<script>${script}</script>`,
    '</body></html>\n',
  ].join('\n')
}

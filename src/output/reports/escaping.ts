// istanbul-reports puts file names into HTML, links and XML as they are. These wrappers keep them text.
import { readFileSync } from 'node:fs'
import type { Context, XmlWriter } from 'istanbul-lib-report'
import { mapValues } from '../../platform/support/collections'
import { withoutBom } from '../../platform/support/files'
import { escapeMarkup } from '../wording/markup'
import type { FileWriter } from './buffered-writer'

/**
 * Reads a source for the HTML reporter. That reporter would turn U+0001 and U+0002 into angle brackets, so they are
 * replaced by their symbols.
 */
export function readSource(path: string): string {
  return withoutBom(readFileSync(path, 'utf8')).replaceAll('\x01', '\u2401').replaceAll('\x02', '\u2402')
}

/**
 * Wraps an XML writer so that it escapes text. `escapedKeys` are the attributes that the reporter has already escaped.
 */
export function escapingXmlWriter(xml: XmlWriter, escapedKeys: string[]): XmlWriter {
  const escapeValue = (value: unknown, key: string): unknown =>
    typeof value === 'string' && !escapedKeys.includes(key) ? escapeMarkup(value) : value
  const escapeAll = (attributes: Record<string, unknown> | null | undefined) => mapValues(attributes ?? {}, escapeValue)
  return Object.assign(Object.create(xml) as XmlWriter, {
    openTag: (name: string, attributes?: Record<string, unknown>) => xml.openTag(name, escapeAll(attributes)),
    inlineTag: (name: string, attributes?: Record<string, unknown>, content?: string) =>
      xml.inlineTag(name, escapeAll(attributes), content && escapeMarkup(content)),
  })
}

interface TreeNode {
  getParent: () => TreeNode | undefined
  getRelativeName: () => string
}

interface HtmlReport {
  linkMapper: { relativePath: (from: unknown, to: unknown) => string }
  getBreadcrumbHtml: (node: TreeNode) => string
}

interface Reporter extends Partial<HtmlReport> {
  html?: HtmlReport
  htmlReport?: HtmlReport
  onEnd?: (root: unknown, context: Context) => void
  getWriter?: (context: Context) => Pick<FileWriter, 'writeFile'>
}

export function escapeHtmlReporter(name: string, instance: object, options: Record<string, unknown>): void {
  const reporter = instance as Reporter
  if (name === 'html-spa') return escapeSpaIndex(reporter)
  const html = name === 'lcov' ? reporter.html : name === 'html' ? (reporter as HtmlReport) : undefined
  if (!html) return

  const links = html.linkMapper
  // A user's own `linkMapper` returns finished links, which must not be encoded again.
  if (name === 'lcov' || !options.linkMapper) {
    html.linkMapper = {
      ...links,
      relativePath: (from, to) => links.relativePath(from, to).split('/').map(encodeURIComponent).join('/'),
    }
  }
  html.getBreadcrumbHtml = node => {
    const crumbs: string[] = []
    for (let parent = node.getParent(); parent; parent = parent.getParent()) {
      const link = escapeMarkup(html.linkMapper.relativePath(node, parent))
      const label = escapeMarkup(parent.getRelativeName() || 'All files')
      crumbs.unshift(`<a href="${link}">${label}</a>`)
    }
    return crumbs.length ? `${crumbs.join(' / ')} ${escapeMarkup(node.getRelativeName())}` : 'All files'
  }
}

// The html-spa page builds its links from raw file names in the browser. This script encodes each link as it appears.
const SPA_LINK_FIX = `<script>new MutationObserver(() => {
  for (const link of document.querySelectorAll('a[href^="./"]')) {
    link.setAttribute('href', link.getAttribute('href').slice(2).split('/').map(encodeURIComponent).join('/'))
  }
}).observe(document.body, { subtree: true, childList: true, attributeFilter: ['href'] })</script>`

function escapeSpaIndex(reporter: Reporter): void {
  const writeIndex = reporter.onEnd!.bind(reporter)
  const getWriter = reporter.getWriter!.bind(reporter)
  const escapePage = (page: string): string =>
    page
      .replace(/<head>(?!\s*<meta charset)/, '<head><meta charset="utf-8" />')
      .replace(/window\.data = .*/s, rest => rest.replace(/^[^\n]*/, data => data.replaceAll('<', '\\u003c')))
      .replace('<script src="bundle.js">', tag => SPA_LINK_FIX + tag)

  reporter.onEnd = (root, context) => {
    const writeFile = (file: string | null) => {
      const content = getWriter(context).writeFile(file)
      return { ...content, write: (page: string) => content.write(escapePage(page)) }
    }
    reporter.getWriter = () => ({ writeFile })
    writeIndex(root, context)
  }
}

// Plants calls at expressions of a source. Whether a call was reached is an oracle that shares no code with ours.
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { parseSync, traverse } from '@babel/core'
import { hostDirectory, mainHost } from './hosts.js'
import { shuffled } from './seeded.js'

/** The expressions that a call can stand in for, and the functions, each with its lines. */
export function sitesOf(path, text) {
  const lineAt = offset => text.slice(0, offset).split('\n').length
  const scripts = path.endsWith('.vue') ? scriptsOfVue(text) : [{ code: text, offset: 0 }]
  return scripts
    .flatMap(({ code, offset }) => sitesIn(code, path.endsWith('x')).map(site => moved(site, offset)))
    .map(site => ({ ...site, line: lineAt(site.start), lastLine: lineAt(site.end) }))
}

const moved = (site, by) => ({ ...site, start: site.start + by, end: site.end + by })

function sitesIn(code, hasJsx) {
  const plugins = hasJsx ? ['typescript', 'jsx'] : ['typescript']
  const sites = []
  traverse(parseSync(code, { configFile: false, parserOpts: { plugins } }), {
    enter(path) {
      const { start, end } = path.node
      if (isType(path) || isMacro(path)) path.skip()
      else if (canStandIn(path))
        sites.push({
          start,
          end,
          escapes: escapes(path),
          isLabel: path.key === 'test' && path.parentPath.isSwitchCase(),
        })
      if (path.isFunction()) sites.push({ start, end, isFunction: true, bodyLength: end - path.node.body.start })
    },
  })
  return sites
}

const isType = ({ node }) =>
  node.declare || /^TS(?!(As|Satisfies|NonNull)Expression|Module|ParameterProperty)/.test(node.type)
const isMacro = path => path.isVariableDeclarator() && path.node.init?.callee?.name === 'defineProps'

function canStandIn(path) {
  const { key, parentPath, parent } = path
  if (
    !path.isExpression() ||
    path.isSuper() ||
    (path.node.type.startsWith('JSX') && !parentPath.isExpression() && key !== 'argument')
  )
    return false
  if (parentPath.isJSX() && !parentPath.isJSXExpressionContainer()) return false
  if (path.isIdentifier() && !path.isReferencedIdentifier()) return false
  if (['callee', 'tag', 'quasi', 'meta'].includes(key) || parent.shorthand || parentPath.isExportSpecifier())
    return false
  if ((key === 'key' || key === 'property') && !parent.computed) return false
  if (
    parentPath.isImportDeclaration() ||
    key === 'source' ||
    (path.node.type.startsWith('Optional') && key === 'object')
  )
    return false
  return !isAssigned(path) && !path.find(({ key, parent }) => key === 'callee' && parent.type === 'NewExpression')
}

function isAssigned(path) {
  const { key, parentPath, parent } = path
  if (/^TS/.test(parent.type) && key === 'expression') return isAssigned(parentPath) || parentPath.key === 'callee'
  if (key === 'left') return !parentPath.isBinary()
  return (
    parentPath.isUpdateExpression() ||
    parent.operator === 'delete' ||
    (parentPath.isPattern() && key !== 'right') ||
    !!parentPath.parentPath?.isObjectPattern()
  )
}

/** What docs/patch.md lists: code that `?.` or a logical assignment passes over. */
function escapes(path) {
  return !!path.find(({ key, listKey, parent }) => {
    const isAfterOptional = parent.type.startsWith('Optional') && (key === 'property' || listKey === 'arguments')
    return isAfterOptional || (key === 'right' && ['||=', '&&=', '??='].includes(parent.operator))
  })
}

function scriptsOfVue(text) {
  const { parse } = createRequire(join(hostDirectory(mainHost), 'package.json'))('vue/compiler-sfc')
  const { scriptSetup, template } = parse(text).descriptor
  const parts = [scriptSetup]
  function collect(node) {
    if (node.content?.loc) parts.push(node.content)
    for (const prop of node.props ?? [])
      if (prop.exp && prop.name !== 'slot') parts.push(prop.forParseResult?.source ?? prop.exp)
    node.children?.forEach(collect)
  }
  collect(template.ast)
  return parts.map(({ content, loc }) => ({ code: content, offset: loc.start.offset }))
}

/** Puts each site into a call, as `name(number, expression)`. A function gets none. */
export function withCalls(text, sites, name) {
  const edits = sites.flatMap(({ start, end, number }) => [
    { at: start, order: -end, text: `${name}(${number}, (` },
    { at: end, order: -1e9 - start, text: '))' },
  ])
  edits.sort((a, b) => a.at - b.at || a.order - b.order)
  return edits.reduceRight((result, edit) => result.slice(0, edit.at) + edit.text + result.slice(edit.at), text)
}

/** The lines that a file's entry in patch.json names as not run, in whole or in part. */
export function namedLines({ uncoveredLines = [], partlyRunLines = [] } = {}) {
  return [...uncoveredLines, ...partlyRunLines.map(({ line }) => line)]
}

/** A seeded choice of up to `count` items, in their order. */
export function sample(items, count, seed) {
  const chosen = new Set(shuffled([...items.keys()], seed).slice(0, count))
  return items.filter((_, index) => chosen.has(index))
}

// Tells a file that has no code from one whose code was lost on the way through its compilers.
import { extname } from 'node:path'
import { tryRead } from '../../platform/support/files'
import { child, nameOf, visit, type Node } from './node'
import { isCodeFile } from './original'
import { originalAt } from './original-file'
import type { Parser } from './parser'

const COUNTED = /Statement$|Function|Method|Declarator|Opaque|Tag$|Block$|Conditional|Logical|AssignmentPattern/
/** Vue's compiler replaces these calls with options of the component. */
const VUE_MACRO = /^(define(Props|Emits|Options|Slots|Model|Expose)|withDefaults)$/

/** Plugins turn these formats into modules, often with functions of their own. */
const DATA_FORMAT = /^\.(json[5c]?|ya?ml|toml|ini|csv|tsv|txt|graphql|gql|sql|po|ftl|properties|glsl|wgsl)$/
const DOCUMENT_FORMAT = /^\.(md|mdx|markdown|svx|svg|html|xml)$/
/** An interpolation, or an attribute that Vue or Angular evaluates. */
const BINDING = /\{\{|\s(v-|[@:#*([])[\w.:-]+[)\]]*=/

/** Whether a file, as it was written, has anything that Istanbul would count. When unsure, it has. */
export function hasCountedCode(file: string, parse: Parser): boolean {
  const extension = extname(file)
  if (DATA_FORMAT.test(extension)) return false
  const { root, text } = originalAt(file, parse)
  if (DOCUMENT_FORMAT.test(extension)) return embedsScript(text, extension)
  if (!root) return true
  let isFound = false
  visit(root, node => {
    if (extension === '.vue' && isMacroCall(node)) return false
    if (isEventHandler(node)) return false
    isFound ||= COUNTED.test(node.type)
    return !isFound
  })
  return isFound
}

/**
 * Whether a file is a picture, a page of prose or data. A plugin may make a module of it, but that code is not the
 * author's.
 */
export const isAsset = (file: string, parse: Parser): boolean =>
  !isCodeFile(file) && !hasCountedCode(file, parse) && !isTemplate(file)

const isTemplate = (file: string): boolean => file.endsWith('.html') && BINDING.test(tryRead(file) ?? '')

function embedsScript(document: string, extension: string): boolean {
  const prose = document.replace(/^(```|~~~)[^]*?^\1/gm, '').replace(/`[^`\n]*`/g, '')
  return /<script\b/.test(prose) || (extension === '.mdx' && /^export\s|\{/m.test(prose))
}

function isMacroCall(node: Node): boolean {
  const call = node.type === 'ExpressionStatement' ? child(node, 'expression') : undefined
  return call?.type === 'CallExpression' && VUE_MACRO.test(nameOf(child(call, 'callee')) ?? '')
}

/** Whether a node is an event handler in markup. A component that is compiled for a server has none of those left. */
function isEventHandler({ type, name, directive }: Node): boolean {
  return directive === 'on' || type === 'OnDirective' || (type === 'Attribute' && String(name).startsWith('on'))
}

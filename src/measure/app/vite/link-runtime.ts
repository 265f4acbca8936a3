// Connects a module that Vite compiles to the runtime of its page or server.
import { readFileSync } from 'node:fs'
import { chooseNames, type OwnPreamble } from '../../../compile/instrument/preamble'
import type { Compiled } from '../../../compile/module/variant'
import { OWN_DIRECTORY } from '../../../platform/vitest/browser-access'
import { appPreamble, definitionLines } from '../app-module'
import { REALM_KEY } from '../page/realm'
import type { ServerSettings } from '../server/vite-server'

export const RUNTIME_ID = 'virtual:vitest-istanbul/app'

/** An expression for the exports of a built file. It loads Node's modules through `load`, where no bundler looks. */
function embedded(name: string, load = ''): string {
  const code = readFileSync(`${OWN_DIRECTORY}node/${name}.cjs`, 'utf8').replace(/^\/\/# sourceMappingURL.*/m, '')
  return `(function(exports,load){${code.replace(/\brequire\(/g, 'load(')}\nreturn exports})({},${load})`
}

const [PAGE_RUNTIME, SERVER_RUNTIME] = [embedded('app-runtime'), embedded('vite-server', 'load')]

/** A function declaration is hoisted, so it works even when modules import each other in a circle. */
function registerAs(name: string, server: ServerSettings | undefined): string {
  const start =
    `var realm=globalThis.${REALM_KEY},load=globalThis.process?.getBuiltinModule;` +
    `if(load&&!realm.isWritten)realm.isWritten=true,${SERVER_RUNTIME}.start(${JSON.stringify(server)});`
  return `function ${name}(n,d){var slots=${PAGE_RUNTIME}.register(n,d);${server ? start : ''}return slots}`
}

export const runtimeModule = (server: ServerSettings | undefined): string =>
  `export ${registerAs('register', server)}\n`

/** A classic worker or a CommonJS file cannot import, so it gets a copy of the runtime. */
const canImport = (code: string): boolean => /^[ \t]*(import[\s{*'"]|export[\s{*])/m.test(code)

export const importingPreamble: OwnPreamble = (code, names, size) =>
  (canImport(code) ? `import{register as ${names.getter}R}from"${RUNTIME_ID}";` : '') + appPreamble(code, names, size)

export function linked(input: string, { variant, output }: Required<Compiled>, server?: ServerSettings): string {
  const { getter } = chooseNames(input, variant.id)
  const runtime = canImport(input) ? [] : [registerAs(`${getter}R`, server)]
  return [output.code, ...definitionLines(getter, variant, Boolean(server)), ...runtime, ''].join('\n')
}

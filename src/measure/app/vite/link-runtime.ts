// The code around an instrumented module that connects it to the page's runtime. It uses no `eval`, so that a strict
// content security policy allows it.
import { readFileSync } from 'node:fs'
import { chooseNames, type OwnPreamble } from '../../../compile/instrument/preamble'
import type { Compiled } from '../../../compile/module/variant'
import { OWN_DIRECTORY } from '../../../platform/vitest/browser-access'
import { defineModule } from './define-module'

export const RUNTIME_ID = 'virtual:vitest-istanbul/app'

const bundled = readFileSync(`${OWN_DIRECTORY}node/app-runtime.cjs`, 'utf8').replace(/^\/\/# sourceMappingURL.*/m, '')

/** A function declaration is hoisted, so it works even when modules import each other in a circle. */
const registerAs = (name: string): string =>
  `function ${name}(n,d){return(function(exports){${bundled}\nreturn exports})({}).register(n,d)}`

export const runtimeModule = (): string => `export ${registerAs('register')}\n`

/** A classic worker or a CommonJS file cannot import, so it gets a copy of the runtime. */
const canImport = (code: string): boolean => /^[ \t]*(import[\s{*'"]|export[\s{*])/m.test(code)

export const appPreamble: OwnPreamble = (code, { getter, kept }, size) =>
  (canImport(code) ? `import{register as ${getter}R}from"${RUNTIME_ID}";` : '') +
  `var ${kept};function ${getter}(){return ${kept}||(${kept}=${getter}R(${size},${getter}D()))}${getter}();`

export const hasAppCounters = (code: string): boolean => /\bfunction cov_[\da-f]{6}\$*D\(/.test(code)

/** Returns the module's code with its definition at the end, where that moves no line of the source map. */
export function linked(input: string, { variant, output }: Required<Compiled>, isOnServer: boolean): string {
  const { getter } = chooseNames(input, variant.id)
  // Bundlers and minifiers pass over one string much faster than over the objects in it.
  const definition = JSON.stringify(JSON.stringify(defineModule(variant)))
  return [
    output.code,
    `;function ${getter}D(){return ${definition}}`,
    ...(canImport(input) ? [] : [registerAs(`${getter}R`)]),
    ...(isOnServer ? [`${getter}().whenLoaded||=${getter}().slice();`] : []),
    '',
  ].join('\n')
}

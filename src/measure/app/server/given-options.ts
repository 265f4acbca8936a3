import { UserError } from '../../../platform/support/errors'
import { withoutBom } from '../../../platform/support/files'

/** Holds the options as JSON, for a server that no Vite config starts. */
export const OPTIONS_VARIABLE = 'APP_COVERAGE_OPTIONS'

export function givenOptions(): unknown {
  const text = withoutBom(process.env[OPTIONS_VARIABLE] || '{}')
  try {
    return JSON.parse(text)
  } catch {
    throw new UserError(`${OPTIONS_VARIABLE} must be JSON, such as {"dir":"coverage-app"}, but it is ${text}`)
  }
}

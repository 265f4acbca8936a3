import { countServer } from './measure/app/server/count-server'
import { UserError } from './platform/support/errors'

try {
  countServer()
} catch (error) {
  if (!(error instanceof UserError)) throw error
  console.error(`vitest-istanbul: ${error.message}`)
  process.exit(1)
}

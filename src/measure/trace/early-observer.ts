// Node loads this first in a worker, before an environment can read files or keep copies of the functions of `fs`.
import { OBSERVATION } from './in-worker'
import { observe } from './observer'

// The flag that loaded this file is removed, so that tests and the processes that they fork see only the user's flags.
const flag = process.execArgv.findIndex(argument => /early-observer\.cjs$/.test(argument))
if (flag > 0) process.execArgv.splice(flag - 1, 2)
Object.assign(process, { [OBSERVATION]: observe() })

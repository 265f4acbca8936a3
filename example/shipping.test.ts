import { expect, test } from 'vitest'
import { shippingCost } from './src/shipping'

test('small orders pay for shipping', () => {
  expect(shippingCost({ total: 20 })).toBe(5)
})

test('large orders ship free', () => {
  expect(shippingCost({ total: 80 })).toBe(0)
})

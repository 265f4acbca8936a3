export interface Order {
  total: number
  express?: boolean
}

export function shippingCost({ total, express = false }: Order): number {
  if (total < 0) {
    throw new RangeError('An order cannot cost less than nothing')
  }
  const base = total >= 50 ? 0 : 5
  return express ? base + 10 : base
}

package integer

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestARoundedSumIsTheNearestFloat(t *testing.T) {
	for shift := range 64 {
		// Ties to either side, and numbers that only their last bit keeps from being ties.
		for _, lead := range []uint64{1<<63 | 1<<10, 1<<63 | 3<<10, 1<<64 - 1, 12345} {
			for _, last := range []uint64{0, 1} {
				u := Product(lead, 1<<shift)
				u.Lo |= last
				if want, _ := u.Big().Float64(); u.NearestFloat() != want {
					t.Fatalf("%v is rounded to %x, not %x", u.Big(), u.NearestFloat(), want)
				}
			}
		}
	}
}

func TestArithmeticAgreesWithBigIntegers(t *testing.T) {
	r, modulus := rand.New(rand.NewPCG(1, 2)), new(big.Int).Lsh(big.NewInt(1), 128)
	for range 1000 {
		u, v, k, signed := Uint128{r.Uint64(), r.Uint64()}, Uint128{r.Uint64(), r.Uint64()}, r.Uint64(), int64(r.Uint64())
		sum, difference, bigK := u, u, new(big.Int).SetUint64(k)
		sum.Add(v)
		difference.Subtract(v)
		for got, want := range map[Uint128]*big.Int{
			sum: new(big.Int).Add(u.Big(), v.Big()), difference: new(big.Int).Sub(u.Big(), v.Big()), u.Half(): new(big.Int).Rsh(u.Big(), 1),
			u.Times(k): new(big.Int).Mul(u.Big(), bigK), SignedProduct(signed, k): new(big.Int).Mul(big.NewInt(signed), bigK),
		} {
			if got.Big().Cmp(want.Mod(want, modulus)) != 0 {
				t.Fatalf("got %v, want %v", got.Big(), want)
			}
		}
	}
}

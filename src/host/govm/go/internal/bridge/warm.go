//go:build wasip1

package bridge

var (
	plainBlock   []byte
	pointerBlock []*byte
)

// Every call starts from the memory that start-up left. Go sets up each size of allocation on its first use, which
// costs more than a short call does, so the small sizes are set up here, once.
func init() {
	for _, size := range []int{8, 16, 24, 32, 48, 64, 80, 96, 112, 128} {
		plainBlock, pointerBlock = make([]byte, size), make([]*byte, size/8)
	}
}

package translate

import (
	"regexp"
	"slices"
	"strings"
)

// isReserved reports whether a name is a keyword, a reserved word or a built-in function of GLSL
// 4.60 for Vulkan, or of the extensions that a ray-query shader may enable.
func isReserved(name string) bool {
	return slices.Contains(reservedWords, name) || reservedFamilies.MatchString(name)
}

var reservedFamilies = regexp.MustCompile(`^(` + strings.Join([]string{
	`([bdfhiu]|[fiu](8|16|32|64))?vec[234]`,
	`(d|f(16|32|64))?mat[234](x[234])?`,
	`(u?int|float)(8|16|32|64)_t`,
	`([iu]|f16|[iu]64)?(sampler|image|texture)([123]D|Cube|Buffer|Shadow|External|Video)\w*`,
	`([iu]|f16)?subpassInput(MS)?`,
	`texture(Size|Query|Proj|Lod|Offset|Grad|Gather|Samples)\w*`,
	`image(Size|Samples|Load|Store|Atomic\w+)`,
	`(atomic|subgroup|rayQuery|memoryBarrier|interpolateAt)[A-Z]\w*`,
	`(un)?pack(Unorm|Snorm|Half|Double|Float|Int|Uint)?\d\w*`,
	`\w+Bits(To)(Int|Uint|Float|Double)\d*`,
	`(dFdx|dFdy|fwidth)(Fine|Coarse)?`,
	`\w*[a-z](EXT|KHR|NV|AMD|ARB)`,
}, "|") + `)$`)

var reservedWords = strings.Fields(`
	attribute bool break buffer case centroid coherent const continue default discard do double else
	false flat float for highp if in inout int invariant layout lowp mediump noperspective out patch
	precise precision readonly restrict return sample sampler shared smooth struct subroutine switch
	true uint uniform varying void volatile while writeonly atomic_uint

	active asm cast class common enum extern external filter fixed goto half inline input interface
	long namespace noinline output packed partition public resource short sizeof static superp template
	this typedef union unsigned using

	demote devicecoherent queuefamilycoherent workgroupcoherent subgroupcoherent shadercallcoherent
	nonprivate terminateInvocation main defined VULKAN

	abs acos acosh all allInvocations allInvocationsEqual any anyInvocation asin asinh atan atanh barrier
	bitCount bitfieldExtract bitfieldInsert bitfieldReverse ceil clamp controlBarrier cos cosh cross
	degrees determinant distance dot equal exp exp2 faceforward findLSB findMSB floor fma fract frexp
	greaterThan greaterThanEqual groupMemoryBarrier imulExtended inverse inversesqrt isinf isnan ldexp
	length lessThan lessThanEqual log log2 matrixCompMult max memoryBarrier min mix mod modf noise1 noise2
	noise3 noise4 normalize not notEqual outerProduct pow radians reflect refract round roundEven sign
	sin sinh smoothstep sqrt step subpassLoad tan tanh texelFetch texelFetchOffset texture transpose
	trunc uaddCarry umulExtended usubBorrow
`)

/* The instructions, each with the C statement that is its meaning. The portable engine compiles the
 * statements into its loop, and the native engine prints them, so the two cannot drift apart.
 *
 * W(x), I(x) and R(x) are register x as a word, an integer and a real, and S(x) points to its
 * words. K and N are the instruction's two numbers, and GO jumps to its target. The other names are
 * those of engine/runtime.h. */
#ifndef COMPILE_INSTRUCTIONS_H
#define COMPILE_INSTRUCTIONS_H

#include <stdint.h>

/* clang-format off */
#define INSTRUCTIONS(X)                                                                            \
  X(RETURN, return K)                                                                              \
  X(JUMP, GO)                                                                                      \
  X(JUMP_EQ, if ((W(a) == W(b)) == K) GO)                                                          \
  X(JUMP_LT, if ((I(a) < I(b)) == K) GO)                                                           \
  X(JUMP_EQ_REAL, if ((R(a) == R(b)) == K) GO)                                                     \
  X(JUMP_LT_REAL, if ((R(a) < R(b)) == K) GO)                                                      \
  X(JUMP_LE_REAL, if ((R(a) <= R(b)) == K) GO)                                                     \
  X(JUMP_PAST, if (I(a) > I(c) || (I(a) == I(c) && I(b) > I(d))) GO)                               \
  X(NEXT, if (W(b)) { W(a) = lowest(W(b)); W(b) &= W(b) - 1; GO; })                                \
  X(NEXT_WIDE, while (!W(b) && ++W(c) < N) W(b) = S(d)[W(c)];                                      \
               if (W(b)) { W(a) = 64 * W(c) + lowest(W(b)); W(b) &= W(b) - 1; GO; })               \
  X(CHECK_RANGE, if (W(a) - W(b) >= W(c)) return RUN_FAULT)                                        \
  X(CHECK_REAL, if (R(a) != R(a)) return RUN_FAULT)                                                \
                                                                                                   \
  X(MOVE, W(a) = W(b))                                                                             \
  X(SELECT, W(a) = W(d) ? W(b) : W(c))                                                             \
  X(ADD, W(a) = W(b) + W(c))                                                                       \
  X(SUBTRACT, W(a) = W(b) - W(c))                                                                  \
  X(MULTIPLY, W(a) = W(b) * W(c))                                                                  \
  X(ADD_CHECKED, if (__builtin_add_overflow(I(b), I(c), &I(a))) return RUN_FAULT)                  \
  X(SUBTRACT_CHECKED, if (__builtin_sub_overflow(I(b), I(c), &I(a))) return RUN_FAULT)             \
  X(MULTIPLY_CHECKED, if (__builtin_mul_overflow(I(b), I(c), &I(a))) return RUN_FAULT)             \
  X(DIVIDE, if (!can_divide(I(b), I(c))) return RUN_FAULT; I(a) = I(b) / I(c))                     \
  X(REMAINDER, if (!can_divide(I(b), I(c))) return RUN_FAULT; I(a) = I(b) % I(c))                  \
  X(DIVIDE_WORD, if (!W(c)) return RUN_FAULT; W(a) = W(b) / W(c))                                  \
  X(REMAINDER_WORD, if (!W(c)) return RUN_FAULT; W(a) = W(b) % W(c))                               \
  X(MIN, I(a) = I(b) < I(c) ? I(b) : I(c))                                                         \
  X(MAX, I(a) = I(b) > I(c) ? I(b) : I(c))                                                         \
  X(EQ, W(a) = W(b) == W(c))                                                                       \
  X(LT, W(a) = I(b) < I(c))                                                                        \
  X(LE, W(a) = I(b) <= I(c))                                                                       \
                                                                                                   \
  X(MOVE_REAL, R(a) = R(b))                                                                        \
  X(SELECT_REAL, R(a) = W(d) ? R(b) : R(c))                                                        \
  X(ADD_REAL, R(a) = R(b) + R(c))                                                                  \
  X(SUBTRACT_REAL, R(a) = R(b) - R(c))                                                             \
  X(MULTIPLY_REAL, R(a) = R(b) * R(c))                                                             \
  X(DIVIDE_REAL, R(a) = R(b) / R(c))                                                               \
  X(MIN_REAL, R(a) = R(b) < R(c) ? R(b) : R(c))                                                    \
  X(MAX_REAL, R(a) = R(b) > R(c) ? R(b) : R(c))                                                    \
  X(EQ_REAL, W(a) = R(b) == R(c))                                                                  \
  X(LT_REAL, W(a) = R(b) < R(c))                                                                   \
  X(LE_REAL, W(a) = R(b) <= R(c))                                                                  \
  X(NEGATE_REAL, R(a) = -R(b))                                                                     \
  X(ABS_REAL, R(a) = __builtin_fabs(R(b)))                                                         \
  X(SQRT, R(a) = __builtin_sqrt(R(b)))                                                             \
  X(CEIL, R(a) = __builtin_ceil(R(b)))                                                             \
  X(FLOOR, R(a) = __builtin_floor(R(b)))                                                           \
  X(TRUNC, R(a) = __builtin_trunc(R(b)))                                                           \
  X(MATH, R(a) = call->math(K, R(b), R(c)))                                                        \
  X(TO_REAL, R(a) = (double)I(b))                                                                  \
  X(TO_INTEGER, if (K && !fits_integer(R(b))) return RUN_FAULT; I(a) = (Int)R(b))                  \
  X(ORDER, W(a) = order_bits(W(b)))                                                                \
                                                                                                   \
  X(AND, W(a) = W(b) & W(c))                                                                       \
  X(OR, W(a) = W(b) | W(c))                                                                        \
  X(XOR, W(a) = W(b) ^ W(c))                                                                       \
  X(AND_NOT, W(a) = W(b) & ~W(c))                                                                  \
  X(OR_SHIFTED, W(a) = W(b) | W(c) << W(d))                                                        \
  X(SHIFT_DOWN, W(a) = W(b) >> N)                                                                  \
  X(REMOVE, W(a) = W(b) & ~((Word)1 << W(c)))                                                      \
  X(HAS, W(a) = (W(c) < 64) & W(b) >> W(c) % 64)                                                   \
  X(COUNT, W(a) = count_members(S(b), N))                                                          \
                                                                                                   \
  X(COPY_WIDE, copy_words(S(a), S(b), N, K))                                                       \
  X(GET_AT, W(a) = S(b)[W(c)])                                                                     \
  X(SET_AT, S(a)[W(c)] = W(b))                                                                     \
  X(AND_WIDE, and_words(S(a), S(b), S(c), N, 0))                                                   \
  X(AND_NOT_WIDE, and_words(S(a), S(b), S(c), N, ~(Word)0))                                        \
  X(OR_WIDE, or_words(S(a), S(b), S(c), N))                                                        \
  X(XOR_WIDE, xor_words(S(a), S(b), S(c), N))                                                      \
  X(CHANGE_WIDE, change_member(S(a), S(b), W(c), N, K))                                            \
  X(INCLUDE_WIDE, S(a)[W(c) / 64] |= W(b) << W(c) % 64)                                            \
  X(HAS_WIDE, W(a) = W(c) / 64 < N && S(b)[W(c) / 64] >> W(c) % 64 & 1)                            \
  X(DISJOINT_WIDE, W(a) = are_disjoint(S(b), S(c), N, 0))                                          \
  X(SUBSET_WIDE, W(a) = are_disjoint(S(b), S(c), N, ~(Word)0))                                     \
  X(EQ_WIDE, W(a) = are_equal(S(b), S(c), N))                                                      \
                                                                                                   \
  X(LOAD, W(a) = (data + K)[W(b) + W(c)])                                                          \
  X(LOAD_NARROW, I(a) = ((const Narrow *)(data + K))[W(b) + W(c)])                                 \
  X(LOAD_REAL, R(a) = ((const Real *)(data + K))[W(b) + W(c)])                                     \
  X(LOAD_WIDE, copy_words(S(a), data + K + N * (W(b) + W(c)), N, N))                               \
  X(SUM_BYTES, W(a) = sum_bytes(data + K + W(c), S(b), N))                                         \
  X(SUM_BYTES_NARROW, I(a) = sum_bytes_narrow((const Narrow *)(data + K) + W(c), S(b), N))         \
  X(SUM_BYTES_REAL, R(a) = sum_bytes_real((const Real *)(data + K) + W(c), S(b), N))               \
  X(MAX_BYTES, W(a) = max_bytes((const Short *)(data + K) + W(c), S(b), N))                        \
  X(UNITE_BYTES, unite_bytes(S(a), W(d), data + K + W(c), S(b), N))                                \
  X(ABOVE, find_above(S(a), I(b), (const Narrow *)(data + K) + W(c), N))                           \
  X(ABOVE_REAL, find_above_real(S(a), R(b), (const Real *)data + W(c),                             \
                                (const Real *)data + W(d), N, K))                                  \
                                                                                                   \
  X(INPUT, W(a) = call->inputs[K])                                                                 \
  X(OUTPUT, call->outputs[K] = W(a))                                                               \
  X(STATE, W(a) = state[K] >> N & W(b))                                                            \
  X(STATE_WIDE, copy_words(S(a), state + K, N, N))                                                 \
  X(NODE, if (!(node = add_node(call, N, W(a), W(b), W(c), W(d)))) return RUN_FULL)                \
  X(PUT, node[K] = W(a))                                                                           \
  X(PUT_WIDE, copy_words(node + K, S(a), N, N))                                                    \
  X(KEEP, copy_words(node + NODE_HEAD_WORDS + K, state + K, N, N))                                 \
  X(STAGE, copy_words(call->frame + K, S(a), N, N))                                                \
  X(UNSTAGE, copy_words(S(a), call->frame + K, N, N))                                              \
  X(HOST, Status status = call->host(call, K); if (status) return status; W(a) = call->outputs[0]) \
  X(IS_DROPPED, W(a) = call->dropped[W(b) / 64] >> W(b) % 64 & 1)
/* clang-format on */

#define AS_OPCODE(name, ...) OP_##name,
typedef enum Opcode { INSTRUCTIONS(AS_OPCODE) OPCODE_COUNT } Opcode;
#undef AS_OPCODE

/* The offset of a register's first word in the frame. */
typedef uint32_t Register;

typedef struct Instruction {
  Opcode op;
  Register a, b, c, d;
  uint32_t k, n;
  uint32_t target; /* an index into the code */
} Instruction;

#endif

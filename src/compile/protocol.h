/* How a routine is called. A kernel's source begins with this text, so it includes nothing. */
#ifndef COMPILE_PROTOCOL_H
#define COMPILE_PROTOCOL_H

typedef __UINT64_TYPE__ Word;

typedef enum Status {
  RUN_DONE,
  RUN_BASE,    /* the state is a base state, and output 0 is its cost */
  RUN_DROPPED, /* the state breaks a constraint, or is past the cutoff */
  RUN_FULL,    /* make more room for nodes, and call again */
  RUN_FAULT,   /* something failed, perhaps only a guess: ask the plain evaluator */
  RUN_FAILED   /* an extern failed, and has said why */
} Status;

enum { INPUT_COST, INPUT_TAG, INPUT_MOVE, INPUT_CUTOFF_F, INPUT_CUTOFF_H, INPUT_COUNT };

/* f, h, g, then the parent and the move in one word. */
enum { NODE_HEAD_WORDS = 4 };

/* A fold by byte tables reads every byte of a set this small, and whole words of a larger one. */
enum { DENSE_BYTES = 24 };

typedef struct Call {
  const Word *state, *data;
  Word inputs[INPUT_COUNT], outputs[2];
  Word *next, *end; /* the room for nodes */
  Word *frame;
  const Word *dropped; /* the moves that transition dominance drops, as a set */
  Status (*host)(struct Call *call, unsigned site);
  double (*math)(unsigned op, double a, double b);
} Call;

typedef Status Routine(Call *call);

#endif

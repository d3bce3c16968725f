/* The exchange of a beam search, over MPI. A failure of MPI itself ends the job. */
#ifndef MPI_TRANSPORT_H
#define MPI_TRANSPORT_H

#include <mpi.h>

#include "search/cluster.h"

/* Collective. Talks on a copy of the communicator. NULL if this rank is out of memory. */
Cluster *transport_new(MPI_Comm communicator);

/* Collective, but the others need not expect it: their next roll call fails, and if they are in a
 * search they end the job. */
void transport_free(Cluster *cluster);

#endif

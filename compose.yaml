# One MPI job over three containers; see docs/containers.md.
#
#   docker build -t edgewind .
#   docker compose up --exit-code-from head

x-node: &node
  image: ${EDGEWIND_IMAGE:-edgewind}
  networks: [mpi]
  volumes:
    - ${EDGEWIND_WORK:-.}:/work
    - keys:/keys

x-worker: &worker
  <<: *node
  command: edgewind-node worker

services:
  head:
    <<: *node
    command: edgewind-node head ${EDGEWIND_ARGS:-run naca0012}
    environment:
      EDGEWIND_WORKERS: ${EDGEWIND_WORKERS:-worker1 worker2}
      # The containers may outnumber the cores.
      OMPI_MCA_mpi_yield_when_idle: "1"
    # This also stops the head first, while its ranks can still finish their step.
    depends_on: [worker1, worker2]
    stop_grace_period: 5m
  worker1: *worker
  worker2: *worker

networks:
  mpi:
    internal: true

volumes:
  # In memory, so the keys are gone when the last container stops.
  keys:
    driver_opts:
      type: tmpfs
      device: tmpfs
      o: size=1m,mode=1777

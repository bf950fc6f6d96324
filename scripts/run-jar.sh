# Sourced by the launchers, after jdk.sh: run_jar JAR ARGUMENT... becomes the JVM.
# shellcheck shell=bash

# Counts the processors in a list such as 0-3,8.
count_processors() {
  local range ranges count=0
  IFS=, read -ra ranges <<<"$1"
  for range in "${ranges[@]}"; do
    count=$((count + ${range#*-} - ${range%-*} + 1))
  done
  echo "$count"
}

# Prints how many ranks of an MPI job share this machine.
ranks_here() {
  local count=${OMPI_COMM_WORLD_LOCAL_SIZE:-${MPI_LOCALNRANKS:-}}
  [[ -n $count || -z ${PMI_RANK:-}${PMIX_RANK:-} ]] || count=${SLURM_STEP_TASKS_PER_NODE:-}
  [[ $count =~ ^[1-9][0-9]* ]] && echo "${BASH_REMATCH[0]}" || echo 1
}

# Prints one rank's share of the processors of the program that started it, but no more than it is bound to.
processors_for_rank() {
  local own all
  own=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
  all=$(sed -n 's/^Cpus_allowed_list:\s*//p' "/proc/$PPID/status" 2>/dev/null || true)
  all=$(($(count_processors "${all:-1-$own}") / $1))
  echo $((all < 1 ? 1 : all < own ? all : own))
}

# The start-up cache is valid only under the flags with which it was recorded.
# The command loads the Vector API's module itself, through the exported package: see VectorModule.
flags=(--add-exports=java.base/jdk.internal.module=ALL-UNNAMED --enable-native-access=ALL-UNNAMED)
# What survives a collection is a matrix: copy it once, and reuse a small nursery for the rest.
flags+=(-XX:+UseParallelGC -Xmn128m -XX:+AlwaysTenure -XX:SurvivorRatio=64)
# Set-up writes to much fresh memory, and a page fault for every 4 kB would cost more than the writes.
flags+=(-XX:+UseTransparentHugePages)
# Compile each kernel once, and not again inside every caller.
flags+=(-XX:InlineSmallCode=500 -XX:FreqInlineSize=60)
# Leave the interpreter early in a long loop.
flags+=(-XX:Tier3BackEdgeThreshold=5000 -XX:Tier0BackedgeNotifyFreqLog=8)
# A loop of set-up may be over before it would repay the optimising compiler, so let it run a little first.
flags+=(-XX:Tier2BackedgeNotifyFreqLog=18 -XX:Tier2InvokeNotifyFreqLog=14)
# Set-up waits for the compiler: give it more of the cores, and spare it passes that sparse loops do not repay.
flags+=(-XX:CICompilerCount=4 -XX:+IgnoreUnrecognizedVMOptions)
flags+=(-XX:-UseProfiledLoopPredicate -XX:-LoopUnswitching -XX:-PartialPeelLoop -XX:-SplitIfBlocks)
# A cache that does not fit this JDK is passed over in silence.
flags+=(-Xlog:disable '-Xlog:all=error,aot*=off,cds*=off:stderr')

# record_cache JAR has the JDK record its start-up cache beside the jar. Esker runs without one too.
record_cache() {
  rm -f "$1.aot"
  "$JAVA_HOME/bin/java" "${flags[@]}" -XX:MaxRAMPercentage=85 -XX:AOTCacheOutput="$1.aot.new" -cp "$1" dev.esker.cli.internal.Training &&
    mv "$1.aot.new" "$1.aot"
}

# ensure_cache JAR records the cache if this JDK has not tried yet, unless the folder is read-only or this is an MPI rank.
ensure_cache() {
  local tried
  tried=$1.aot.for-$(cksum <"$JAVA_HOME/release" | tr ' ' -)
  [[ ! -e $tried && -z ${OMPI_COMM_WORLD_SIZE:-}${PMI_RANK:-}${PMIX_RANK:-} ]] && mkdir "$tried" 2>/dev/null || return 0
  find "${1%/*}" -name "${1##*/}.aot.for-*" ! -name "${tried##*/}" -delete
  echo "esker: recording a start-up cache for this JDK, once" >&2
  record_cache "$1" >/dev/null 2>&1 </dev/null || true
}

run_jar() {
  local jar=$1 terminal extra initial most ranks=1
  shift
  [[ -t 2 && ${TERM:-dumb} != dumb ]] && terminal=true || terminal=false
  read -ra extra <<<"${ESKER_OPTS:-}"
  [[ ! -f $jar.aot ]] || flags+=(-XX:AOTCache="$jar.aot")
  [[ -z ${OMPI_COMM_WORLD_SIZE:-}${PMI_RANK:-}${PMIX_RANK:-} ]] || ranks=$(ranks_here)
  ((ranks == 1)) || flags+=(-XX:ActiveProcessorCount="$(processors_for_rank "$ranks")")
  printf -v initial '%d.%02d' $((50 / ranks)) $((5000 / ranks % 100))
  printf -v most '%d.%02d' $((85 / ranks)) $((8500 / ranks % 100))
  exec "$JAVA_HOME/bin/java" "${flags[@]}" -XX:InitialRAMPercentage="$initial" -XX:MaxRAMPercentage="$most" \
    -Desker.terminal="$terminal" ${extra[@]+"${extra[@]}"} \
    -cp "$jar${ESKER_CLASSPATH:+:$ESKER_CLASSPATH}" dev.esker.cli.internal.Main "$@"
}

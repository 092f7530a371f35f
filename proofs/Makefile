# Compiles the Coq proofs, and fails unless each theorem and example rests on no assumption.

SOURCES := $(wildcard coq/*.v)
COQ := -Q coq BAlgorithm
CLAIMS = $(shell sed -nE "s/^ *(Theorem|Example) +([A-Za-z0-9_']+).*/\2/p" $(SOURCES))

.PHONY: check clean
.DELETE_ON_ERROR:

check: build/assumptions.txt
	@cat $<
	@test "$$(grep -c '^Closed under the global context$$' $<)" -eq $(words $(CLAIMS)) \
	    || { echo "FAILED: a proof rests on an assumption" >&2; exit 1; }
	@echo "$(words $(CLAIMS)) claims are proved, and nothing is assumed."

build/assumptions.txt: $(SOURCES) Makefile
	@mkdir -p build
	for source in $$(coqdep $(COQ) -sort $(SOURCES)); do coqc $(COQ) $$source || exit 1; done
	@echo "From BAlgorithm Require Import $(basename $(notdir $(SOURCES)))." > build/Assumptions.v
	@$(foreach claim,$(CLAIMS), \
	    echo 'Locate $(claim). Print Assumptions $(claim).' >> build/Assumptions.v;)
	coqc $(COQ) build/Assumptions.v > $@

clean:
	rm -rf build coq/*.vo coq/*.vo[ks] coq/*.glob coq/.*.aux .*.cache

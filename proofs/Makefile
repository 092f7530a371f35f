# Compiles the Coq proofs, and fails unless each theorem and example rests on no assumption.

SOURCES := $(wildcard coq/*.v)
COQ := -Q coq BilpExact
CLAIMS = $(shell grep -HoE "^ *(Theorem|Example) +[A-Za-z0-9_']+" $(SOURCES) \
    | sed -E "s|coq/(.*)\.v:.* |\1.|")

.PHONY: check clean
.DELETE_ON_ERROR:

check: build/assumptions.txt
	@cat $<
	@test "$$(cat $<)" = "Closed under the global context" \
	    || { echo "FAILED: a proof rests on an assumption" >&2; exit 1; }
	@echo "$(words $(CLAIMS)) claims are proved, and nothing is assumed."

# One question about all claims at once, since each question walks through Coq's library anew.
build/assumptions.txt: $(SOURCES) Makefile
	@mkdir -p build
	@for source in $$(coqdep $(COQ) -sort $(SOURCES)); do \
	    echo "coqc $$source" && coqc $(COQ) $$source || exit 1; done
	@echo "From BilpExact Require $(basename $(notdir $(SOURCES)))." > build/Assumptions.v
	@echo "Definition claims := ($(foreach claim,$(CLAIMS),@$(claim),) I)." >> build/Assumptions.v
	@echo "Print Assumptions claims." >> build/Assumptions.v
	coqc $(COQ) build/Assumptions.v > $@

clean:
	rm -rf build coq/*.vo coq/*.vo[ks] coq/*.glob coq/.*.aux .*.cache

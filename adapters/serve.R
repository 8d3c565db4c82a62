# The protocol's loop, for the adapters in R. `operations` is a list of functions from request to result.
serve <- function(operations) {
  input <- file("stdin", "r")
  while (length(line <- readLines(input, n = 1)) > 0) {
    request <- jsonlite::fromJSON(line)
    # Whatever a package prints must stay off standard output.
    utils::capture.output(answer <- tryCatch(
      list(result = suppressWarnings(operations[[request$operation]](request))),
      error = function(error) list(error = conditionMessage(error))
    ))
    cat(jsonlite::toJSON(c(list(id = request$id), answer), auto_unbox = TRUE, digits = NA, na = "null"), "\n")
    flush(stdout())
  }
}

not_offered <- function(about, id, offered) {
  list(protocol = 1, operations = list(), about = paste0(about, " has no ", id, "; it has ", paste(offered, collapse = ", ")))
}

# Reads a .slick file, checks it against the slots and types that Slick 1.0.3 declares, and prints it as JSON.
# Arrays are taken apart by R's own indexing, so the order of their axes is the one that Slick would meet.

setClassUnion("numbers_or_null", c("numeric", "NULL"))
declare <- function(name, ...) setClass(name, slots = c(...))
words <- c(Code = "character", Label = "character", Description = "character", Preset = "list")
chart <- c(words, Value = "array", Misc = "list")
in_time <- c(chart, Time = "numeric", TimeLab = "character", Target = "numbers_or_null", Limit = "numbers_or_null")

declare("MPs", words, Color = "character")
declare("OMs", Factors = "data.frame", Design = "data.frame", Preset = "list")
declare("Boxplot", chart, Defaults = "list")
declare("Kobe", in_time, Defaults = "list", TimeTerminal = "numeric")
declare("Quilt", chart, Color = "character", MinValue = "numeric", MaxValue = "numeric")
declare("Spider", chart)
declare("Timeseries", in_time, TimeNow = "numeric", RefPoints = "list")
declare("Tradeoff", chart)
parts <- c("MPs", "OMs", "Boxplot", "Kobe", "Quilt", "Spider", "Timeseries", "Tradeoff")
details <- c("Title", "Subtitle", "Date", "Author", "Email", "Institution", "Introduction")
declare("Slick", setNames(rep("character", length(details)), details), setNames(parts, parts))

slots_of <- function(object) {
  sapply(setdiff(names(attributes(object)), "class"), function(name) slot(object, name), simplify = FALSE)
}

# An object from the file would send R looking for Slick, so each is made again in the class declared above.
# `new` refuses a slot of the wrong type.
checked <- function(value) {
  if (!isS4(value)) return(value)
  name <- attr(value, "class")
  slots <- slots_of(value)
  stopifnot(attr(name, "package") == "Slick", setequal(names(slots), names(getSlots(name[1]))))
  do.call(new, c(list(Class = name[1]), lapply(slots, checked)))
}

listed <- function(items) paste0("[", paste(items, collapse = ","), "]")

quoted <- function(text) {
  codes <- utf8ToInt(text)
  is_special <- codes < 32 | codes %in% utf8ToInt('"\\')
  paste0('"', paste(ifelse(is_special, sprintf("\\u%04x", codes), intToUtf8(codes, TRUE)), collapse = ""), '"')
}

as_json <- function(value) {
  if (isS4(value)) return(as_json(slots_of(value)))
  if (is.null(value)) return("null")
  if (is.data.frame(value)) return(as_json(c(as.list(value), list(rows = rownames(value)))))
  if (is.list(value)) {
    members <- vapply(value, as_json, "")
    if (is.null(names(value))) return(listed(members))
    return(paste0("{", paste0(vapply(names(value), quoted, ""), ":", members, collapse = ","), "}"))
  }
  if (is.character(value)) return(listed(vapply(value, quoted, "")))
  if (length(dim(value)) > 1) return(listed(apply(value, 1, as_json)))
  stopifnot(!is.nan(value), !is.infinite(value)) # what is undefined must be NA
  listed(ifelse(is.na(value), "null", sprintf("%.17g", as.numeric(value))))
}

cat(as_json(checked(readRDS(commandArgs(TRUE)[1]))))

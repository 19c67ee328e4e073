# Reads a table for mseviz, checks what its plots rely on, and saves it again as R understood it.

files <- commandArgs(TRUE)
table <- read.csv(files[1], encoding = "UTF-8")
stopifnot(is.integer(table$year), is.integer(table$iter), is.double(table$data))
stopifnot(!anyDuplicated(table[c("om", "mp", "statistic", "year", "iter")]))

# The plots parse each name as one expression, and give each statistic one panel of one stock.
for (name in unique(table$name)) stopifnot(length(parse(text = name)) == 1)
stopifnot(nrow(unique(table[c("statistic", "name", "biol")])) == length(unique(table$statistic)))

table$middle <- ave(table$data, table$om, table$mp, table$statistic, table$year, FUN = median)
table$mean <- ave(table$data, table$om, table$mp, table$statistic, table$year, FUN = mean)
write.csv(table, files[2], row.names = FALSE, fileEncoding = "UTF-8")

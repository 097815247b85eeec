module program

go 1.19

require sparewise v0.0.0

replace sparewise => ./go

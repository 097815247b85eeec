// Sends each request in requests/ through the generated client, and saves what it read.
package main

import (
	"context"
	"encoding/json"
	"log"
	"net/http"
	"os"
	"strings"
	"time"

	"sparewise"
)

var ctx = context.Background()

func main() {
	url := os.Args[1]
	settings := sparewise.NewConfiguration()
	settings.Servers = sparewise.ServerConfigurations{{URL: url}}
	client := sparewise.NewAPIClient(settings)
	failure, repair, spares := sparewise.NewFailure(), sparewise.NewRepair(3), sparewise.NewSpares()
	failure.SetMeanTime(2000)
	repair.SetMeanTime(4)
	spares.SetCold(30)
	fleet := sparewise.NewFleet(40, *failure, *repair)
	fleet.SetSpares(*spares)
	request := sparewise.NewSteadyRequest(*fleet)
	result, _, err := client.SolversAPI.Steady(ctx).SteadyRequest(*request).Execute()
	check(err)
	save("by-hand", result)

	export, err := os.Open("orders.csv")
	check(err)
	times := must(client.FitAPI.Fit(ctx).File(export).Machines(40).Execute())
	save("fit", times)
	save("from-fit", must(client.SiteAPI.SiteFromFit(ctx).FitResult(*times).Repairmen(2).Execute()))

	items, err := os.Open("items.csv")
	check(err)
	issues, err := os.Open("issues.csv")
	check(err)
	save("storeroom", must(client.StoreroomAPI.StoreroomItems(ctx).File(items).Issues(issues).Execute()))

	files, err := os.ReadDir("requests")
	check(err)
	for _, file := range files {
		save(file.Name(), ask(client, strings.Split(file.Name(), ".")[1], "requests/"+file.Name()))
	}
	endless := sparewise.NewSimulateRequest(*fleet)
	endless.SetPrecision(1e-4)
	job := must(client.JobsAPI.Simulate(ctx).SimulateRequest(*endless).Execute())
	save("cancelled", must(client.JobsAPI.CancelJob(ctx, job.Id).Execute()).SimulateJob)
	_, _, err = client.JobsAPI.GetJob(ctx, "unknown").Execute()
	save("refused", err.(*sparewise.GenericOpenAPIError).Model())
}

func ask(client *sparewise.APIClient, kind, file string) any {
	solvers, jobs, sites, stores := client.SolversAPI, client.JobsAPI, client.SiteAPI, client.StoreroomAPI
	switch kind {
	case "steady":
		return must(solvers.Steady(ctx).SteadyRequest(read[sparewise.SteadyRequest](file)).Execute())
	case "transient":
		request := read[sparewise.TransientRequest](file)
		return must(solvers.Transient(ctx).TransientRequest(request).Execute())
	case "diffusion":
		request := read[sparewise.DiffusionRequest](file)
		return must(solvers.Diffusion(ctx).DiffusionRequest(request).Execute())
	case "replay":
		return must(solvers.Replay(ctx).ReplayRequest(read[sparewise.ReplayRequest](file)).Execute())
	case "optimize":
		request := read[sparewise.OptimizeRequest](file)
		return finished(client, must(jobs.Optimize(ctx).OptimizeRequest(request).Execute()).Id)
	case "simulate":
		request := read[sparewise.SimulateRequest](file)
		return finished(client, must(jobs.Simulate(ctx).SimulateRequest(request).Execute()).Id)
	case "site":
		request := read[sparewise.SiteRequest](file)
		return finished(client, must(sites.Site(ctx).SiteRequest(request).Execute()).Id)
	case "site_optimize":
		request := read[sparewise.SiteOptimizeRequest](file)
		return finished(client, must(sites.SiteOptimize(ctx).SiteOptimizeRequest(request).Execute()).Id)
	case "storeroom":
		request := read[sparewise.StoreroomRequest](file)
		return finished(client, must(stores.Storeroom(ctx).StoreroomRequest(request).Execute()).Id)
	case "storeroom_optimize":
		request := read[sparewise.StoreroomOptimizeRequest](file)
		return finished(client, must(stores.StoreroomOptimize(ctx).StoreroomOptimizeRequest(request).Execute()).Id)
	}
	panic(kind)
}

func finished(client *sparewise.APIClient, id string) any {
	for {
		job, response, err := client.JobsAPI.GetJob(ctx, id).Execute()
		check(err)
		if response.Header.Get("Retry-After") == "" {
			return job
		}
		time.Sleep(100 * time.Millisecond)
	}
}

func read[T any](file string) (request T) {
	text, err := os.ReadFile(file)
	check(err)
	check(json.Unmarshal(text, &request))
	return request
}

func save(name string, answer any) {
	text, err := json.Marshal(answer)
	check(err)
	check(os.WriteFile("answers/"+name, text, 0o644))
}

func must[T any](answer T, _ *http.Response, err error) T {
	check(err)
	return answer
}

func check(err error) {
	if refusal, ok := err.(*sparewise.GenericOpenAPIError); ok {
		log.Panic(err, string(refusal.Body()))
	} else if err != nil {
		log.Panic(err)
	}
}

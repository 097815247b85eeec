// Sends each request in requests/ through the generated client, and saves what it read.
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using Sparewise.Api;
using Sparewise.Client;
using Sparewise.Extensions;
using Sparewise.Model;

var url = args[0];
var services = new ServiceCollection();
services.AddApi(api => api
    .AddTokens(new BearerToken("your key, or any text if none is needed"))
    .AddApiHttpClients(http => http.BaseAddress = new Uri(url)));
var client = services.BuildServiceProvider();
var solvers = client.GetRequiredService<ISolversApi>();
var fleet = new Fleet(
    machines: 40,
    failure: new Failure(meanTime: 2000),
    repair: new Repair(repairmen: 3, meanTime: 4),
    spares: new Spares(cold: 30));
var result = (await solvers.SteadyAsync(new SteadyRequest(fleet))).Ok();
var json = client.GetRequiredService<JsonSerializerOptionsProvider>().Options;
Save("by-hand", result);

var export = new FileParameter(File.OpenRead("orders.csv"), "orders.csv");
var times = (await client.GetRequiredService<IFitApi>().FitAsync(export, machines: 40)).Ok();
Save("fit", times);

var jobs = client.GetRequiredService<IJobsApi>();
var sites = client.GetRequiredService<ISiteApi>();
Save("from-fit", (await sites.SiteFromFitAsync(2, times!)).Ok());
var stores = client.GetRequiredService<IStoreroomApi>();
var items = new FileParameter(File.OpenRead("items.csv"), "items.csv");
var issues = new FileParameter(File.OpenRead("issues.csv"), "issues.csv");
Save("storeroom", (await stores.StoreroomItemsAsync(items, issues: issues)).Ok());
foreach (var request in Directory.GetFiles("requests"))
    Save(Path.GetFileName(request), await Ask(request.Split('.')[1], request));
var endless = await jobs.SimulateAsync(new SimulateRequest(fleet, precision: 1e-4));
Save("cancelled", (await jobs.CancelJobAsync(endless.Accepted()!.Id)).Ok()!.SimulateJob);
Save("refused", (await jobs.GetJobAsync("unknown")).NotFound());

async Task<object?> Ask(string kind, string file) => kind switch
{
    "steady" => (await solvers.SteadyAsync(Read<SteadyRequest>(file))).Ok(),
    "transient" => (await solvers.TransientAsync(Read<TransientRequest>(file))).Ok(),
    "diffusion" => (await solvers.DiffusionAsync(Read<DiffusionRequest>(file))).Ok(),
    "replay" => (await solvers.ReplayAsync(Read<ReplayRequest>(file))).Ok(),
    "optimize" => await Finished(await jobs.OptimizeAsync(Read<OptimizeRequest>(file))),
    "simulate" => await Finished(await jobs.SimulateAsync(Read<SimulateRequest>(file))),
    "site" => await Finished(await sites.SiteAsync(Read<SiteRequest>(file))),
    "site_optimize" => await Finished(await sites.SiteOptimizeAsync(Read<SiteOptimizeRequest>(file))),
    "storeroom" => await Finished(await stores.StoreroomAsync(Read<StoreroomRequest>(file))),
    "storeroom_optimize" =>
        await Finished(await stores.StoreroomOptimizeAsync(Read<StoreroomOptimizeRequest>(file))),
    _ => throw new ArgumentException(kind),
};

async Task<Job> Finished(dynamic submitted)
{
    string id = (submitted.Ok() ?? submitted.Accepted()).Id;
    while (true)
    {
        var job = (await jobs.GetJobAsync(id)).Ok()!;
        if (JsonSerializer.SerializeToNode(job, json)!["finished_at"] != null) return job;
        await Task.Delay(100);
    }
}

T Read<T>(string file) => JsonSerializer.Deserialize<T>(File.ReadAllText(file), json)!;

void Save(string name, object? answer) =>
    File.WriteAllText(Path.Combine("answers", name), JsonSerializer.Serialize(answer, json));

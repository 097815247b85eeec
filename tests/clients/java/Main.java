import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import sparewise.client.ApiClient;
import sparewise.client.ApiException;
import sparewise.client.api.*;
import sparewise.client.model.*;

/** Sends each request in requests/ through the generated client, and saves what it read. */
public class Main {
  static final ApiClient client = new ApiClient();
  static final ObjectMapper json = client.getObjectMapper();
  static JobsApi jobs;

  public static void main(String[] arguments) throws Exception {
    String url = arguments[0];
    client.updateBaseUri(url);
    Fleet fleet = new Fleet()
        .machines(40)
        .failure(new Failure().meanTime(2000.0))
        .repair(new Repair().repairmen(3).meanTime(4.0))
        .spares(new Spares().cold(30));
    SteadyResult result = new SolversApi(client).steady(new SteadyRequest().fleet(fleet));
    save("by-hand", result);

    FitResult times = new FitApi(client).fit(
        FitApi.APIFitRequest.newBuilder()._file(new File("orders.csv")).machines(40).build());
    save("fit", times);
    save("from-fit", new SiteApi(client).siteFromFit(2, times));
    save("storeroom", new StoreroomApi(client).storeroomItems(
        StoreroomApi.APIStoreroomItemsRequest.newBuilder()
            ._file(new File("items.csv")).issues(new File("issues.csv")).build()));

    jobs = new JobsApi(client);
    for (File request : new File("requests").listFiles()) {
      save(request.getName(), ask(request.getName().split("\\.")[1], request));
    }
    SimulateRequest endless = new SimulateRequest().fleet(fleet).precision(1e-4);
    save("cancelled", jobs.cancelJob(jobs.simulate(endless, null).getId()).getSimulateJob());
    try {
      jobs.getJob("unknown");
    } catch (ApiException refusal) {
      save("refused", json.readValue(refusal.getResponseBody(), ProblemDetails.class));
    }
  }

  static Object ask(String kind, File file) throws Exception {
    SolversApi solvers = new SolversApi(client);
    SiteApi sites = new SiteApi(client);
    StoreroomApi stores = new StoreroomApi(client);
    return switch (kind) {
      case "steady" -> solvers.steady(json.readValue(file, SteadyRequest.class));
      case "transient" -> solvers.callTransient(json.readValue(file, TransientRequest.class));
      case "diffusion" -> solvers.diffusion(json.readValue(file, DiffusionRequest.class));
      case "replay" -> solvers.replay(json.readValue(file, ReplayRequest.class));
      case "optimize" ->
          finished(jobs.optimize(json.readValue(file, OptimizeRequest.class), null).getId());
      case "simulate" ->
          finished(jobs.simulate(json.readValue(file, SimulateRequest.class), null).getId());
      case "site" -> finished(sites.site(json.readValue(file, SiteRequest.class), null).getId());
      case "site_optimize" ->
          finished(sites.siteOptimize(json.readValue(file, SiteOptimizeRequest.class), null).getId());
      case "storeroom" ->
          finished(stores.storeroom(json.readValue(file, StoreroomRequest.class), null).getId());
      case "storeroom_optimize" -> finished(
          stores.storeroomOptimize(json.readValue(file, StoreroomOptimizeRequest.class), null).getId());
      default -> throw new IllegalArgumentException(kind);
    };
  }

  static Object finished(String id) throws Exception {
    while (true) {
      Object job = jobs.getJob(id).getActualInstance();
      if (json.valueToTree(job).hasNonNull("finished_at")) return job;
      Thread.sleep(100);
    }
  }

  static void save(String name, Object answer) throws Exception {
    json.writeValue(new File("answers", name), answer);
  }
}

// Structures from layers, their faults, and where they show.
#include "support/structure_site.hpp"

namespace spate::test {
namespace {

using testing::HasSubstr;

class StructureInputs : public StructureSite {
 protected:
  StructureInputs() {
    write_raster(path("dem.tif"), make_raster(
                                      50, 30, 2, [](Point /*at*/) { return 10; }, {500000, 5000000}, "EPSG:32632"));
  }

  const std::string start = R"(terrain.dem = "dem.tif"
time.end = 20
initial.zone = [{area = [[500000, 5000000], [500040, 5000000], [500040, 5000060], [500000, 5000060]], level = 13}]
)";
  const std::string along = "line = [[500031, 5000031], [500061, 5000031]]";
  const std::string across = "line = [[500040, 5000000], [500040, 5000060]]";
};

TEST_F(StructureInputs, LayersGiveWhatTheScenariosOwnTablesGive) {
  run_well(start + R"(
culvert = [{name = "mill lane", line = [[500031, 5000011], [500061, 5000011]], diameter = 1.2, inverts = [10.2, 10.1], inlet = "mitered"},
           {name = "=drain", line = [[500061, 5000041], [500031, 5000041]], shape = "box", width = 2, height = 1, barrels = 2, flap = true}]
weir = [{name = "levee", line = [[500040, 5000000], [500040, 5000060]], crest = [12, 13.5]}]
bridge = [{name = "ford", line = [[500080, 5000000], [500080, 5000060]], soffit = 10.2, deck = 11, pier_blockage = 0.1}]
)");
  const std::string rows = read_file(path("out/structures.csv"));
  EXPECT_THAT(rows,
              testing::StartsWith("time_s,structure,discharge_m3_s,volume_m3,upstream_level_m,downstream_level_m\n"));
  EXPECT_THAT(rows, testing::Not(HasSubstr(",=drain")));
  EXPECT_THAT(read_file(path("out/report.html")),
              testing::AllOf(HasSubstr("Culverts, weirs and bridges"), HasSubstr("mill lane: levels"),
                             HasSubstr("\"kind\":\"bridge\"")));
  EXPECT_THAT(spate({"check", "s.toml"}).output,
              testing::AllOf(HasSubstr("Culvert 'mill lane'"), HasSubstr("Weir 'levee'"), HasSubstr("Bridge 'ford'")));

  write("culverts.csv", R"x(WKT,name,shape,diameter,width,height,barrels,inverts,inlet,flap
"LINESTRING (500031 5000011,500061 5000011)",mill lane,circular,1.2,,,,"10.2, 10.1",Mitered,
"LINESTRING (500061 5000041,500031 5000041)",=drain,BOX,,2,1,2,,,yes
)x");
  write("weirs.csv", "WKT,name\n\"LINESTRING Z (500040 5000000 12,500040 5000060 13.5)\",levee\n");
  write("bridges.csv", "WKT,name,soffit,pier_blockage\n\"LINESTRING (500080 5000000,500080 5000060)\",ford,10.2,0.1\n");
  for (const std::string format : {"csv", "gpkg", "shp"}) {
    for (const std::string layer : {"culverts.", "weirs.", "bridges."}) {
      if (format != "csv") translate_vectors(path(layer + "csv"), path(layer + format), "-a_srs EPSG:32632");
    }
    run_well(start + fmt::format("culvert = [{{file = 'culverts.{0}'}}]\nweir = [{{file = 'weirs.{0}'}}]\n"
                                 "bridge = [{{file = 'bridges.{0}', deck = 11}}]\n",
                                 format),
             {"--overwrite"});
    EXPECT_TRUE(read_file(path("out/structures.csv")) == rows) << format;
  }
  run_well(start, {"--overwrite"});
  EXPECT_FALSE(fs::exists(path("out/structures.csv")));
}

TEST_F(StructureInputs, AFaultNamesItsStructure) {
  const auto refused = [&](const std::string& kind, const std::string& keys, const std::string& cause) {
    expect_refused(start + fmt::format("{} = [{{name = 'mill lane', {}}}]\n", kind, keys), {"mill lane", cause});
  };
  refused("culvert", along, "diameter");
  refused("culvert", "diameter = 1", "line");
  refused("culvert", along + ", shape = 'box', width = 1", "height");
  refused("culvert", along + ", diameter = 1200", "diameter");
  refused("culvert", along + ", diameter = 1, inlet = 'round'", "headwall");
  refused("culvert", along + ", diameter = 1, inverts = [1010, 1009]", "datum");
  refused("culvert", along + ", diameter = 1, inverts = [10]", "two levels");
  refused("culvert", "line = [[500031, 5000031], [500161, 5000031]], diameter = 1", "off the grid");
  refused("weir", across, "crest");
  refused("weir", across + ", crest = -5", "not as a height");
  refused("weir", across + ", crest = 12, coefficient = 3.1", "coefficient");
  refused("weir", "line = [[0, 0], [9, 9]], crest = 12", "off the grid");
  refused("bridge", across + ", deck = 12", "soffit");
  refused("bridge", across + ", soffit = 13, deck = 12", "not below its deck");
  refused("bridge", across + ", soffit = 9, deck = 12", "above its soffit");
}

TEST_F(StructureInputs, AFeatureOutsideOrWithoutAFieldIsNamed) {
  write("culverts.csv", R"x(WKT,name,diameter
"LINESTRING (500031 5000011,500061 5000011)",near,
"LINESTRING (510031 5000011,510061 5000011)",far,1
)x");
  const std::string text = start + "[[culvert]]\nfile = 'culverts.csv'\n";
  expect_refused(text + "skip_outside = true\n", {"culverts.csv", "'near'", "diameter"});
  expect_refused(text + "diameter = 1\n", {"culverts.csv", "'far'", "skip_outside"});
  EXPECT_EQ(run_well(text + "diameter = 1\nskip_outside = true\n")["structures"].size(), 1);
}

TEST_F(StructureInputs, AThousandCulvertsThatShareCellsKeepTheVolume) {
  std::string layer = "WKT,diameter\n";
  for (int index = 0; index < 1000; ++index)
    layer += fmt::format("\"LINESTRING (500035 {0},500045 {0})\",0.5\n", 5000001 + 0.058 * index);
  write("culverts.csv", layer);
  const nlohmann::json result =
      run_well(start + "culvert = [{file = 'culverts.csv'}]\nweir = [{" + across + ", crest = 20}]\n",
               {"--set", "time.end=200", "--set", "output.series_interval=10"});
  EXPECT_EQ(result["structures"].size(), 1001);
  EXPECT_LT(std::abs(result["volume"]["relative_error"].get<double>()), 1e-6);
  EXPECT_NEAR(series("upstream_level_m", "weir 1").back(), 11.2, 0.1);
}

}  // namespace
}  // namespace spate::test

// ns-3's path loss, for test_propagation.py. Each line of input is
//     MODEL VARIANT HERTZ METRES STATION_HEIGHT_M USER_HEIGHT_M
// and gets a line with the loss in dB.
#include <iostream>

#include <ns3/boolean.h>
#include <ns3/constant-position-mobility-model.h>
#include <ns3/double.h>
#include <ns3/node.h>
#include <ns3/object-factory.h>
#include <ns3/pointer.h>
#include <ns3/propagation-loss-model.h>
#include <ns3/string.h>

using namespace ns3;

static Ptr<MobilityModel> stand(Ptr<Node> node, double x_m, double height_m)
{
    Ptr<MobilityModel> place = CreateObject<ConstantPositionMobilityModel>();
    place->SetPosition(Vector(x_m, 0, height_m));
    node->AggregateObject(place);
    return place;
}

int main()
{
    PropagationLossModel::GetTypeId(); // keeps the library linked
    std::string model, variant;
    double hertz, metres, station_m, user_m;
    std::cout.precision(12);
    while (std::cin >> model >> variant >> hertz >> metres >> station_m >> user_m) {
        ObjectFactory factory("ns3::" + model + "PropagationLossModel");
        factory.Set("Frequency", DoubleValue(hertz));
        if (model == "OkumuraHata") {
            factory.Set("Environment", StringValue(variant == "suburban" ? "SubUrban" : "Urban"));
            factory.Set("CitySize", StringValue(variant == "metropolitan" ? "Large" : "Medium"));
        } else if (model != "Friis") {
            ObjectFactory sight(variant == "always" ? "ns3::AlwaysLosChannelConditionModel"
                                                    : "ns3::NeverLosChannelConditionModel");
            factory.Set("ChannelConditionModel", PointerValue(sight.Create()));
            factory.Set("ShadowingEnabled", BooleanValue(false));
        }
        Ptr<Node> station = CreateObject<Node>(), user = CreateObject<Node>();
        std::cout << -factory.Create<PropagationLossModel>()->CalcRxPower(
                         0, stand(station, 0, station_m), stand(user, metres, user_m))
                  << "\n";
    }
}
